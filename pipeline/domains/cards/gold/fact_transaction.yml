reconciles:
  with: silver.transactions
  amounts: { amount: amount }
