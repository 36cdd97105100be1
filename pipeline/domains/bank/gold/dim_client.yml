history: { type: 1, key: client_id, surrogate_key: client_sk }
