reconciles: { with: gold.fact_transaction, rows: transactions }
