reconciles: { with: silver.account }
checks:
  - unique: account_id
