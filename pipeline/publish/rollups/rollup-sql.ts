import { entry, unique } from "../../../lib/collections";
import { columnOf, type Field, type Report, tableOf } from "../../../lib/model/report";
import { YEARS_COLUMN } from "../../../lib/query/presence";
import { aggregated, combined, selectGrouped } from "../../../lib/query/sql-parts";
import { partialName, storedName } from "../../../lib/query/table-reader";
import { identifier } from "../../../lib/sql-text";
import { tableSql } from "../../engines/sql";
import type { Build } from "../../warehouse/build-record";
import type { PresencePlan, RollupPlan } from "./plan";

/** What a rollup is computed from: the gold fact, or a finer rollup that is already there. */
export interface Origin {
  table: string;
  plan?: RollupPlan;
}

/** A link has one way to say blank, so an empty text is published as null. */
export function publishedValue(build: Build, field: Field, column: string): string {
  const isText = entry(build.tables, `gold.${tableOf(field)}`).columns.some(
    ({ name, type }) => name === columnOf(field) && type === "VARCHAR",
  );
  return isText ? `nullif(${column}, '')` : column;
}

function readerOf(
  report: Report,
  build: Build,
  fact: string,
  held: Field[],
  wanted: Field[],
): { read(field: Field): string; joins: string } {
  const isHeld = (field: Field): boolean => tableOf(field) === fact || held.includes(field);
  const joins = unique(wanted.filter((field) => !isHeld(field)).map(tableOf)).map((table) => {
    const key = identifier(entry(entry(report.facts, fact).joins, table));
    return ` JOIN ${tableSql(`gold.${table}`)} AS ${identifier(table)} ON ${identifier(table)}.${key} = f.${key}`;
  });
  const column = (field: Field): string =>
    isHeld(field)
      ? `f.${identifier(storedName(fact, field))}`
      : `${identifier(tableOf(field))}.${identifier(columnOf(field))}`;
  return { read: (field) => publishedValue(build, field, column(field)), joins: joins.join("") };
}

export function rollupSql(
  report: Report,
  build: Build,
  { of: fact, fields, rollup, aggregates }: RollupPlan,
  origin: Origin,
): string {
  const { date } = entry(report.facts, fact);
  const { read, joins } = readerOf(report, build, fact, origin.plan?.fields ?? [], fields);
  const periods =
    date && rollup.grain
      ? [`CAST(date_trunc('${rollup.grain}', ${read(date)}) AS DATE) AS ${identifier(columnOf(date))}`]
      : [];
  const values = aggregates.map((aggregate) => {
    const name = identifier(partialName(aggregate));
    return `${origin.plan ? combined(aggregate, `f.${name}`) : aggregated(aggregate, aggregate.field ? read(aggregate.field) : "*")} AS ${name}`;
  });
  const groups = [...periods, ...fields.map((field) => `${read(field)} AS ${identifier(storedName(fact, field))}`)];
  return selectGrouped(groups, values, `${tableSql(origin.table)} AS f${joins}`);
}

export function presenceSql(
  report: Report,
  build: Build,
  fact: string,
  { entity, fields, aggregates }: PresencePlan,
  origin: Origin,
  years: (string | null)[],
): string {
  const { date } = entry(report.facts, fact);
  const key = identifier(columnOf(entity));
  const cases = years.flatMap((year, index) => (year === null ? [] : `WHEN ${year} THEN ${2n ** BigInt(index)}`));
  const otherwise = String(2n ** BigInt(Math.max(0, years.indexOf(null))));
  const bit =
    date && cases.length > 0
      ? `CASE year(${identifier(columnOf(date))}) ${cases.join(" ")} ELSE ${otherwise} END`
      : "1";
  const entities = `(SELECT ${key}, bit_or(CAST(${bit} AS BIGINT)) AS ${YEARS_COLUMN} FROM ${tableSql(origin.table)} GROUP BY ${key}) AS f`;
  const { read, joins } = readerOf(
    report,
    build,
    fact,
    [],
    [...fields, ...aggregates.flatMap(({ field }) => field ?? [])],
  );
  const values = aggregates.map(
    (aggregate) => `${aggregated(aggregate, read(aggregate.field as Field))} AS ${identifier(partialName(aggregate))}`,
  );
  const groups = [
    ...fields.map((field) => `${read(field)} AS ${identifier(storedName(fact, field))}`),
    `f.${YEARS_COLUMN}`,
  ];
  return selectGrouped(groups, [...values, "count(*) AS _entities"], entities + joins);
}
