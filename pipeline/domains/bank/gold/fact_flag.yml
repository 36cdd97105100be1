reconciles:
  with: gold.fact_transaction
  where: is_large_deposit OR is_unusual_withdrawal OR is_twice_average_withdrawal
