reconciles:
  with: silver.loan
  amounts: { amount: amount }
