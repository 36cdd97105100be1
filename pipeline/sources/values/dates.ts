import type { ColumnSpec } from "../../domain/domain-schema";
import { EPOCH_1900 } from "../formats/workbook-cells";
import type { Convention, DateOrder } from "./conventions";
import { isLike, part } from "./patterns";

export const PLAIN_DATE = String.raw`\d{4}-\d\d-\d\d(?: \d\d:\d\d:\d\d)?`;

// An offset is accepted and not applied: the date is the one that was written.
const TIME = String.raw`(?:[t, ]+(?:à )?\d{1,2}[:h]\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)?)? ?(?:z|utc|gmt)?(?:[+-]\d\d(?::?\d\d)?)?`;
const WEEKDAY = String.raw`(?:(?:mon|tue|wed|thu|fri|sat|sun|lun|mardi|mer|jeu|ven|sam|dim)[a-z]*\.?,? )?`;
const YEAR = String.raw`(\d{4}|\d\d)`;
const DAY = String.raw`(\d{1,2})(?:er|st|nd|rd|th)?`;
const MONTH = String.raw`([a-zéû]{3,9})\.?`;
const SERIAL = String.raw`\d{5}(?:[.,]\d+)?`;
/** Three numbers whose order only the whole column can tell. */
export const NUMERIC_DATE = String.raw`(\d{1,2})[-/. ] ?(\d{1,2})[-/. ] ?${YEAR}`;

const MONTH_NAMES = [
  "jan january janv janvier",
  "feb february fev fév fevr févr fevrier février",
  "mar march mars",
  "apr april avr avril",
  "may mai",
  "jun june juin",
  "jul july juil juill juillet",
  "aug august aou aoû aout août",
  "sep sept september septembre",
  "oct october octobre",
  "nov november novembre",
  "dec december déc decembre décembre",
];

interface Form {
  pattern: string;
  /** Which of year, month and day each group holds. */
  order: string;
  hasMonthName?: boolean;
}

const DECLARED_FORMS: Record<NonNullable<ColumnSpec["format"]>, Form> = {
  yymmdd: { pattern: String.raw`(\d\d)(\d\d)(\d\d)`, order: "ymd" },
  "mm/yyyy": { pattern: String.raw`(\d{1,2})[-/.](\d{4})`, order: "my" },
};

function formsOf(order: DateOrder, format: ColumnSpec["format"]): Form[] {
  return [
    ...(format ? [DECLARED_FORMS[format]] : []),
    { pattern: String.raw`(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})`, order: "ymd" },
    { pattern: String.raw`((?:19|20)\d\d)(\d\d)(\d\d)`, order: "ymd" },
    { pattern: NUMERIC_DATE, order },
    { pattern: `${WEEKDAY}${DAY}[-/. ]*${MONTH}[-/, ]*${YEAR}`, order: "dmy", hasMonthName: true },
    { pattern: `${WEEKDAY}${MONTH}[-/ ]${DAY}[-/, ]+${YEAR}`, order: "mdy", hasMonthName: true },
    { pattern: String.raw`(\d{4})[-/ ]${MONTH}[-/ ]${DAY}`, order: "ymd", hasMonthName: true },
  ];
}

function monthNumber(name: string): string {
  return `CASE ${MONTH_NAMES.map((names, index) => `WHEN ${name} IN ('${names.replaceAll(" ", "', '")}') THEN '${index + 1}'`).join(" ")} END`;
}

function dateOf(text: string, { pattern, order, hasMonthName }: Form): string {
  const group = (letter: string): string =>
    order.includes(letter) ? part(text, pattern, order.indexOf(letter) + 1) : "'1'";
  const century = `CASE WHEN length(${group("y")}) = 4 THEN '' WHEN ${group("y")} < '50' THEN '20' ELSE '19' END`;
  // Under ymd, the four-digit year of 01/02/2024 must not pass for a day.
  const day = `CASE WHEN length(${group("d")}) <= 2 THEN ${group("d")} END`;
  return `try_cast(${century} || ${group("y")} || '-' || ${hasMonthName ? monthNumber(group("m")) : group("m")} || '-' || ${day} AS DATE)`;
}

/** The date of a cell made of three numbers, read in one order; null if that order makes it impossible. */
export function numericDateSql(cell: string, order: DateOrder): string {
  return dateOf(cell, { pattern: NUMERIC_DATE, order });
}

export function isNumericDate(cell: string): string {
  return isLike(`lower(${cell})`, NUMERIC_DATE + TIME);
}

function secondsOf(text: string): string {
  const clock = String.raw`.*?[t, ](\d{1,2})[:h](\d\d)(?::(\d\d))?`;
  const [hours, minutes, seconds] = [1, 2, 3].map(
    (group) => `coalesce(try_cast(${part(text, clock, group)} AS INTEGER), 0)`,
  );
  const hour = `CASE WHEN regex_contains(${text}, '[0-9] ?pm') THEN ${hours} % 12 + 12 WHEN regex_contains(${text}, '[0-9] ?am') THEN ${hours} % 12 ELSE ${hours} % 24 END`;
  return `(${hour}) * 3600 + ${minutes} * 60 + ${seconds}`;
}

/** The date or timestamp in a cleaned cell, or null when it is none. */
export function dateSql(
  cell: string,
  { type, format }: Pick<ColumnSpec, "type" | "format">,
  { order, isUnsettled, epoch = EPOCH_1900 }: Convention,
): string {
  const sqlType = type === "date" ? "DATE" : "TIMESTAMP";
  const direct = `try_cast(${cell} AS ${sqlType})`;
  if (!order) return direct;
  const text = `lower(${cell})`;
  const day = `CASE ${formsOf(order, format)
    .filter(({ pattern }) => !isUnsettled || pattern !== NUMERIC_DATE)
    .map((form) => `WHEN ${isLike(text, form.pattern + TIME)} THEN ${dateOf(text, form)}`)
    .join(" ")} END`;
  const serial = `add_seconds(DATE '${epoch}', round(CAST(replace(${cell}, ',', '.') AS DOUBLE) * 86400))`;
  // Under a format of digits alone, five of them are a date that lost its leading zero, not a serial.
  const fiveDigits = format === "yymmdd" ? dateOf(`('0' || ${cell})`, DECLARED_FORMS.yymmdd) : serial;
  return `CASE WHEN ${isLike(cell, PLAIN_DATE)} THEN ${direct}
    WHEN ${isLike(cell, SERIAL)} THEN CAST(${fiveDigits} AS ${sqlType})
    ELSE ${type === "date" ? day : `add_seconds(${day}, ${secondsOf(text)})`} END`;
}
