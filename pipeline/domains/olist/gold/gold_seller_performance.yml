reconciles:
  with: gold.fact_order_item
  rows: false
  amounts: { total_revenue: revenue }
