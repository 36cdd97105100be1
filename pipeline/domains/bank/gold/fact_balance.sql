-- What each client's accounts held at the end of each month: their latest known balance, less all that came after.
WITH stated AS (
  SELECT account_id, max_by(running_balance, days_between(DATE '1900-01-01', transaction_date) * 10000000000 + _row) AS balance
  FROM silver.transactions
  WHERE running_balance IS NOT NULL
  GROUP BY account_id
),

accounts AS (
  SELECT a.account_sk, a.account_id, a.is_current, h.client_sk, coalesce(o.balance_amount, s.balance) AS balance
  FROM gold.dim_account AS a
  JOIN gold.dim_account AS o ON o.account_id = a.account_id AND o.is_current
  JOIN gold.account_history AS h ON h.account_sk = o.account_sk
  LEFT JOIN stated AS s ON s.account_id = a.account_id
  WHERE coalesce(o.balance_amount, s.balance) IS NOT NULL
),

moves AS (
  SELECT a.client_sk, CAST(floor(t.date_sk / 100) AS INTEGER) AS month_key, sum(t.net_transaction) AS net
  FROM gold.fact_transaction AS t
  JOIN accounts AS a USING (account_sk)
  GROUP BY 1, 2
),

months AS (
  SELECT year * 100 + month AS month_key, max(date) AS month_end
  FROM gold.dim_date
  WHERE date BETWEEN (SELECT min(transaction_date) FROM gold.fact_transaction) AND (SELECT max(transaction_date) FROM gold.fact_transaction)
  GROUP BY 1
)

SELECT
  client_sk,
  month_end,
  CAST(balance + coalesce(net, 0) - sum(coalesce(net, 0)) OVER (PARTITION BY client_sk ORDER BY month_key DESC ROWS UNBOUNDED PRECEDING) AS DECIMAL(18, 2)) AS balance
FROM (SELECT client_sk, sum(balance) AS balance FROM accounts WHERE is_current GROUP BY client_sk) AS holders
CROSS JOIN months
LEFT JOIN moves USING (client_sk, month_key)
