// A made-up bank and its right answers, worked out in whole cents with nothing of the product's.
import { parse } from "csv-parse/sync";
import { csv } from "../../test/support/project";
import { seeded } from "../../test/support/random";

export const COUNTRIES = [
  "Germany",
  "Norway",
  "Brazil",
  "Côte d'Ivoire",
  "Tokelau",
  "Atlantis",
  "",
];
export const TYPES = ["Gold", "Premium", "<i>Odd</i>"];
export const YEARS = ["2022", "2023", "2024"];

export function bankFiles() {
  const random = seeded(7);
  const money = (most) => ((1 + random.below(most)) / 100).toFixed(2);
  const clients = Array.from({ length: 240 }, (_, n) => [
    `C${n}`,
    n === 0 ? "<b>O'Neil</b>" : n === 1 ? "=1+1" : `Name ${n % 200}`,
    COUNTRIES[n % 7],
    random.one(TYPES),
  ]);
  const accounts = Array.from({ length: 300 }, (_, n) => [
    `A${n}`,
    random.one(clients)[0],
    random.one(["Current", "Savings"]),
    money(900_000),
  ]);
  const rows = Array.from({ length: 3000 }, (_, n) => {
    // Many fall on the first or last day of a month, where a time zone would move them.
    const date = new Date(
      Date.UTC(Number(random.one(YEARS)), 1 + random.below(11), random.one([0, 1, 15])),
    )
      .toISOString()
      .slice(0, 10);
    const amounts = random.next() < 0.5 ? [money(1_100_000), "0"] : ["0", money(550_000)];
    return [
      `T${n}`,
      random.one(accounts)[0],
      random.one(clients)[0],
      ...amounts,
      n < 40 ? random.one(["2023-12-31", "2024-01-01"]) : date,
      random.one(["ATM", "Online"]),
    ];
  });
  return {
    "clients.csv": csv([["client_id", "name", "country", "client_type"], ...clients]),
    "accounts.csv": csv([
      ["account_id", "client_id", "account_type", "balance_amount"],
      ...accounts,
    ]),
    "transactions.csv": csv([
      [
        "transaction_id",
        "account_id",
        "client_id",
        "deposit_amount",
        "withdrawal_amount",
        "transaction_date",
        "channel",
      ],
      ...rows,
    ]),
  };
}

const cents = (text) => Math.round(Number(text) * 100);
const [CLIENTS, ACCOUNTS, TRANSACTIONS] = Object.values(bankFiles()).map((text) =>
  parse(text, { columns: true }),
);

const ROWS = TRANSACTIONS.map((row) => {
  const client = CLIENTS.find(({ client_id }) => client_id === row.client_id);
  const day = row.transaction_date;
  return {
    ...row,
    ...client,
    client: row.client_id,
    day,
    year: day.slice(0, 4),
    month: day.slice(0, 7),
    deposit: cents(row.deposit_amount),
    withdrawal: cents(row.withdrawal_amount),
  };
});

/** The transactions that a query string selects, leaving one dimension's filter aside. */
export function selected(link, except = "") {
  const parameters = new URLSearchParams(link);
  return ROWS.filter((row) =>
    [...parameters.keys()].every((key) => {
      const name = key.replace("!", "");
      if (name === except || name.includes(".")) return true;
      if (key === "from") return row.day >= parameters.get(key);
      if (key === "to") return row.day <= parameters.get(key);
      return parameters.getAll(key).includes(row[name]) === (key === name);
    }),
  );
}

export function figures(rows) {
  const total = (list, value) => list.reduce((sum, item) => sum + value(item), 0);
  const [deposits, withdrawals] = [
    total(rows, (row) => row.deposit),
    total(rows, (row) => row.withdrawal),
  ];
  const clients = new Set(rows.map((row) => row.client_id));
  const owned = ACCOUNTS.filter((account) => clients.has(account.client_id));
  return {
    deposits: deposits / 100,
    withdrawals: withdrawals / 100,
    net: (deposits - withdrawals) / 100,
    transactions: rows.length,
    clients: clients.size,
    accounts: owned.length,
    avg_balance:
      owned.length > 0
        ? total(owned, (account) => cents(account.balance_amount)) / 100 / owned.length
        : null,
  };
}

export function figuresBy(rows, dimension, measures) {
  const members = [...new Set(rows.map((row) => row[dimension]))];
  return Object.fromEntries(
    members.map((member) => {
      const all = figures(rows.filter((row) => row[dimension] === member));
      return [member, measures.map((measure) => all[measure])];
    }),
  );
}
