reconciles: { with: silver.card }
