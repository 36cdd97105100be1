reconciles:
  with: gold.fact_order_item
  rows: false
  amounts: { monetary: revenue }
