reconciles:
  with: silver.cards
  amounts: { credit_limit: credit_limit }
