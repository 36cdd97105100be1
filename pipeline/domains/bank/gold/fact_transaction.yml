reconciles:
  with: silver.transactions
  amounts: { deposit_amount: deposit_amount, withdrawal_amount: withdrawal_amount, fees: fees }
