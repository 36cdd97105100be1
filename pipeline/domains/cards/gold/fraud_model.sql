-- Nothing here comes from a card's recent history: where honest rows are sampled, that would give the label away.
SELECT
  t.transaction_id,
  t.transaction_date,
  t.is_fraud,
  t.amount,
  c.credit_limit,
  t.merchant_state,
  nullif(c.card_brand, 'Unknown') AS card_brand,
  nullif(c.card_type, 'Unknown') AS card_type,
  c.has_chip,
  nullif(k.description, 'Unknown') AS category,
  t.channel,
  t.hour,
  substr('MonTueWedThuFriSatSun', 3 * iso_weekday(t.transaction_date) - 2, 3) AS weekday
FROM gold.fact_transaction AS t
JOIN gold.dim_card AS c USING (card_id)
JOIN gold.dim_category AS k USING (mcc)
