import { type DateRange, isTimeGrain, periodRange, type TimeGrain } from "../calendar";
import { entry } from "../collections";
import { type Field, fieldFor, type Report } from "../model/report";
import type { Filter, Value } from "../selection";
import { identifier, literal, literalList } from "../sql-text";
import type { Query } from "./query";

/** Turns a field into the SQL that reads it from the chosen table. */
export type Reader = (field: Field) => string;

/** What to group by. For a period that is its first day, which groups faster than its text does. */
export function groupSql(report: Report, column: string, dimension: string): string {
  const { bin } = entry(report.dimensions, dimension);
  if (bin) return `CAST(floor(${column} / ${bin}) * ${bin} AS ${Number.isInteger(bin) ? "BIGINT" : "DECIMAL(18,4)"})`;
  if (!isTimeGrain(dimension) || dimension === "day") return column;
  return `CAST(date_trunc('${dimension}', ${column}) AS DATE)`;
}

/** The select list of a query's groups, each under its dimension's name. */
export function groupList(
  report: Report,
  fact: string,
  by: string[],
  read: Reader,
  nameOf: (dimension: string, index: number) => string = identifier,
): string[] {
  return by.map((dimension, index) => {
    const field = fieldFor(report, fact, dimension);
    if (!field) throw new Error(`${fact} cannot be grouped by ${dimension}`);
    return `${groupSql(report, read(field), dimension)} AS ${nameOf(dimension, index)}`;
  });
}

export function memberSql(group: string, dimension: string): string {
  if (dimension === "year") return `strftime(${group}, '%Y')`;
  if (dimension === "quarter") return `year(${group}) || '-Q' || quarter(${group})`;
  if (dimension === "month") return `strftime(${group}, '%Y-%m')`;
  return `CAST(${group} AS VARCHAR)`;
}

function rangesOf(values: Value[], grain: TimeGrain): DateRange[] {
  return values.flatMap((value) => (value && periodRange(value, grain)) || []);
}

function matches(column: string, dimension: string, values: Value[]): string {
  const texts = values.filter((value) => value !== null);
  const tests = isTimeGrain(dimension)
    ? rangesOf(values, dimension).map(({ from, to }) => `${column} BETWEEN DATE '${from}' AND DATE '${to}'`)
    : texts.length > 0
      ? [`CAST(${column} AS VARCHAR) IN (${literalList(texts)})`]
      : [];
  if (values.includes(null)) tests.push(`${column} IS NULL`);
  return `(${tests.join(" OR ") || "false"})`;
}

function filterConditions(column: string, dimension: string, { include, exclude }: Filter): string[] {
  return [
    ...(include.length > 0 ? [matches(column, dimension, include)] : []),
    // IS NOT TRUE, because excluding a value keeps the blanks.
    ...(exclude.length > 0 ? [`${matches(column, dimension, exclude)} IS NOT TRUE`] : []),
  ];
}

/** What a query asks of one fact's rows, `from` and `to` apart. A filter that the fact does not reach is left out. */
export function conditions(report: Report, fact: string, { selection, search }: Query, read: Reader): string[] {
  const all = Object.entries(selection.filters).flatMap(([dimension, filter]) => {
    const field = fieldFor(report, fact, dimension);
    if (!field) return [];
    return filterConditions(
      isTimeGrain(dimension) ? read(field) : groupSql(report, read(field), dimension),
      dimension,
      filter,
    );
  });
  if (search) {
    const folded = (sql: string): string => `strip_accents(lower(${sql}))`;
    const tests = search.dimensions.flatMap((dimension) => {
      const field = fieldFor(report, fact, dimension);
      if (!field) return [];
      return `contains(${folded(memberSql(read(field), dimension))}, ${folded(literal(search.text))})`;
    });
    all.push(`(${tests.join(" OR ") || "false"})`);
  }
  return all;
}
