reconciles:
  with: gold.fact_transaction
  rows: transactions
  amounts: { total_usd: amount }
