import { entry } from "../collections";
import type { Catalog, PublishedTable } from "../model/manifest";
import { type Aggregate, columnOf, type Field, fieldFor, tableOf } from "../model/report";
import { identifier } from "../sql-text";
import { conditions, groupSql } from "./conditions";
import type { Query } from "./query";

/** One pass over one fact, giving the query's groups and some of its aggregates. */
export interface Scan {
  sql: string;
  tables: PublishedTable[];
}

export function aggregateName({ kind, fact, field }: Aggregate): string {
  return `${kind}:${field ?? "*"}@${fact}`;
}

/**
 * The field to group by before aggregating, if any. A joined table's column counts once for each of that
 * table's rows, however many facts point to it; a last value is a sum on the group's latest date.
 */
export function innerGrain(catalog: Catalog, { kind, fact, field }: Aggregate): Field | undefined {
  const { date, joins } = entry(catalog.report.facts, fact);
  if (kind === "last") return date;
  if (!field || tableOf(field) === fact || kind === "distinct") return undefined;
  return `${fact}.${entry(joins, tableOf(field))}`;
}

function aggregateSql({ kind }: Aggregate, column: string): string {
  if (kind === "distinct") return `count(DISTINCT ${column})`;
  // The median of decimals would be rounded to their scale.
  if (kind === "median") return `median(CAST(${column} AS DOUBLE))`;
  if (kind === "last") return `arg_max(${column}, _grain)`;
  return `${kind}(${column})`;
}

export function selectGrouped(groups: string[], values: string[], from: string): string {
  const positions = groups.map((_, index) => index + 1).join(", ");
  return `SELECT ${[...groups, ...values].join(", ")} FROM ${from}${positions && ` GROUP BY ${positions}`}`;
}

/** All the aggregates share one fact and one inner grain. */
export function scan(catalog: Catalog, query: Query, fact: string, aggregates: Aggregate[]): Scan {
  const { report } = catalog;
  const joined = new Set<string>();
  const read = (field: Field): string => {
    if (tableOf(field) !== fact) joined.add(tableOf(field));
    return `${identifier(tableOf(field))}.${identifier(columnOf(field))}`;
  };
  const groups = query.by.map((dimension) => {
    const field = fieldFor(report, fact, dimension);
    if (!field) throw new Error(`${fact} cannot be grouped by ${dimension}`);
    return `${groupSql(report, read(field), dimension)} AS ${identifier(dimension)}`;
  });
  const where = conditions(report, fact, query, read);
  const columns = aggregates.map((aggregate) => ({
    aggregate,
    name: identifier(aggregateName(aggregate)),
    sql: aggregate.field ? read(aggregate.field) : "*",
  }));
  const grain = aggregates[0] && innerGrain(catalog, aggregates[0]);
  const { joins } = entry(report.facts, fact);
  const from = [
    identifier(fact),
    ...[...joined].map((table) => `JOIN ${identifier(table)} USING (${identifier(entry(joins, table))})`),
    ...(where.length > 0 ? [`WHERE ${where.join(" AND ")}`] : []),
  ].join(" ");
  const tables = catalog.tables.filter((table) => table.name === fact || joined.has(table.name));

  if (!grain) {
    const values = columns.map(({ aggregate, name, sql }) => `${aggregateSql(aggregate, sql)} AS ${name}`);
    return { sql: selectGrouped(groups, values, from), tables };
  }
  const inner = selectGrouped(
    [...groups, `${read(grain)} AS _grain`],
    columns.map(({ aggregate, name, sql }) => `${aggregate.kind === "last" ? "sum" : "any_value"}(${sql}) AS ${name}`),
    from,
  );
  const values = columns.map(({ aggregate, name }) => `${aggregateSql(aggregate, name)} AS ${name}`);
  return { sql: selectGrouped(query.by.map(identifier), values, `(${inner})`), tables };
}
