history: { type: 1, key: order_id, surrogate_key: order_sk }
