history: { type: 1, key: seller_id, surrogate_key: seller_sk }
