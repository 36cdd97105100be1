import type { ColumnProfile, TableProfile } from "./profile";

const CURRENCY_OF_SIGN: Record<string, string> = {
  "€": "EUR",
  $: "USD",
  US$: "USD",
  "£": "GBP",
  "¥": "JPY",
  "₹": "INR",
  R$: "BRL",
  Kč: "CZK",
  zł: "PLN",
};

/** The column that says which currency a row's amounts are in. */
export function currencyColumn(columns: ColumnProfile[]): ColumnProfile | undefined {
  const codes = Intl.supportedValuesOf("currency");
  return columns.some(({ type }) => type === "money")
    ? columns.find(
        ({ name, values }) => /currency|ccy|devise/.test(name) && values.some((value) => codes.includes(value)),
      )
    : undefined;
}

export function guessCurrency(tables: TableProfile[]): { currency: string; doubts: string[] } {
  const money = tables.flatMap(({ columns }) => columns).filter(({ type }) => type === "money");
  const codes = [...new Set(tables.flatMap(({ columns }) => currencyColumn(columns)?.values ?? []))];
  const mark =
    money.find(({ currencyMark }) => currencyMark)?.currencyMark ?? codes.find((code) => /^[A-Z]{3}$/.test(code)) ?? "";
  const currency = /^[A-Z]{3}$/.test(mark) ? mark : (CURRENCY_OF_SIGN[mark] ?? "EUR");
  const doubts = [
    ...(money.length > 0
      ? [`The currency is ${currency}, ${mark ? `from the mark ${mark}` : "since no amount names one"}.`]
      : []),
    ...(codes.length > 1
      ? [
          `Amounts are in ${codes.join(", ")}, which cannot be added up: convert them in gold/ before you trust a total.`,
        ]
      : []),
  ];
  return { currency, doubts };
}
