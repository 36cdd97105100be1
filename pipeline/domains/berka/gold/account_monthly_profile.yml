reconciles:
  with: gold.fact_transaction
  rows: transaction_count
  amounts: { total_credits: credit, total_debits: debit }
