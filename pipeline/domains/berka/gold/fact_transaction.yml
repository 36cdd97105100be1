reconciles:
  with: silver.trans
  amounts: { amount: amount }
