facts:
  fact_transaction:
    date: transaction_date
    joins: { dim_client: client_sk, kpi_clients: client_sk, dim_account: account_sk }

dimensions:
  country: { column: dim_client.country, map: world }
  client_type: { column: dim_client.client_type }
  client: { column: dim_client.client_id, label: Client ID }
  client_name: { column: dim_client.full_name, label: Name }
  account_type: { column: dim_account.account_type }
  channel: { column: fact_transaction.channel }

measures:
  deposits:
    sum: fact_transaction.deposit_amount
    format: money
    description: Money paid into accounts.
  withdrawals:
    sum: fact_transaction.withdrawal_amount
    format: money
    description: Money taken out of accounts, fees apart.
  net:
    sum: fact_transaction.net_transaction
    format: money
    description: Deposits less withdrawals, fees apart.
  clients:
    distinct: fact_transaction.client_sk
    description: Clients with a transaction in the selection. Transactions of no known client count as one client, Unknown.
  transactions:
    count: fact_transaction
    description: Deposits and withdrawals, counted.
  fees:
    sum: fact_transaction.fees
    format: money
    description: Fees charged on transactions.
  accounts:
    sum: kpi_clients.accounts_owned
    fact: fact_transaction
    format: integer
    description: Accounts owned today by the clients with a transaction in the selection.
  total_balance:
    sum: kpi_clients.total_balance
    fact: fact_transaction
    format: money
    description: Today's balance of all accounts owned by the clients with a transaction in the selection.
  accounts_with_balance:
    sum: kpi_clients.accounts_with_balance
    fact: fact_transaction
    format: integer
    description: Accounts whose balance is known, of the clients with a transaction in the selection.
  avg_balance:
    label: Average balance
    ratio: [total_balance, accounts_with_balance]
    format: money
    description: Today's mean balance of the accounts owned by the clients with a transaction in the selection.

slicers: [country, year, client_type, account_type, channel, dates]

pages:
  overview:
    visuals:
      - type: cards
        measures: [deposits, withdrawals, net, clients]
      - id: monthly
        type: bars
        title: Deposits and withdrawals by month
        measures: [deposits, withdrawals]
        by: month
        width: 7
      - type: map
        title: "{measure} by country"
        measures: [clients, deposits, withdrawals, net, transactions]
        by: country
        width: 5
      - id: types
        type: ring
        title: Clients by type
        measures: clients
        by: client_type
        width: 3
      - id: clients
        type: table
        title: Clients
        measures: [avg_balance, deposits, withdrawals, accounts]
        by: [client_name, client, country]
        sort: -deposits
        width: 9
