export const CLIENTS = `client_id,first_name,last_name,email,country,account_type,created_at
C1, Ada   Marie ,Lovelace, Ada @Example.COM,Germany,Gold,2020-01-31
C2,Bo,Koné,bo@example.com,Côte d'Ivoire,Standard,2021-06-15
C3,Cy,Young,cy@example.com,Atlantis,Gold,2022-03-01
`;

export const ACCOUNTS = `account_id,client_id,account_type,balance_amount,opened_at,is_active
A1,C1,Current,1000.00,2020-02-01,True
A2,C1,Savings,501.00,2020-02-01,False
A3,C2,Current,20.00,2021-07-01,True
`;

export const HEADER =
  "transaction_id,account_id,client_id,deposit_amount,withdrawal_amount,transaction_date,transaction_channel,fees";

export function transactions(...lines) {
  return `${[HEADER, ...lines].join("\n")}\n`;
}

export const ROWS = [
  "T1,A1,C1,100.10,0,2023-12-31,Online,0.10",
  "T2,A1,C1,0,30.20,2024-01-01,ATM,1.50",
  "T3,A3,C2,200.00,,2024-01-15,Online,",
  "T4,A2,C3,0,50.00,2024-03-01,,0",
];

export const BANK = {
  "clients.csv": CLIENTS,
  "accounts.csv": ACCOUNTS,
  "transactions.csv": transactions(...ROWS),
};

/** Lets a handful of rows hold many bad ones. */
export const LENIENT = { "assay.yml": "thresholds: { quarantine_share: 1 }" };

export const TOTALS =
  "SELECT count(*), sum(deposit_amount), sum(withdrawal_amount) FROM fact_transaction";

export async function load(bank, ...lines) {
  bank.write({ "transactions.csv": transactions(...lines) });
  return bank.build();
}
