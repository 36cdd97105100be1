reconciles:
  with: gold.fact_payment
  rows: false
  amounts: { total_value: payment_value }
