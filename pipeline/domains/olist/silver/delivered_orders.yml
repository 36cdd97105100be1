reconciles: { with: silver.orders, where: order_status = 'delivered' }
checks:
  - unique: order_id
  - not_null: [order_id, order_date, customer_unique_id]
