import { entry, groupBy, unique } from "../collections";
import type { Catalog, PublishedTable } from "../model/manifest";
import { type Aggregate, aggregatesOf, type Measure } from "../model/report";
import { identifier } from "../sql-text";
import { memberSql } from "./conditions";
import { type Query, ROW_COUNT } from "./query";
import { aggregateName, innerGrain, scan, selectGrouped } from "./scan";

export interface Plan {
  sql: string;
  /** The published tables that must be loaded before the SQL runs. */
  tables: PublishedTable[];
}

/** Over no rows, a sum or count is zero; anything else has no value. */
function aggregateValue(aggregate: Aggregate): string {
  const column = identifier(aggregateName(aggregate));
  return ["sum", "count", "distinct"].includes(aggregate.kind) ? `coalesce(${column}, 0)` : column;
}

function measureSql({ value, divisor }: Measure): string {
  if (!divisor) return aggregateValue(value);
  return `CAST(${aggregateValue(value)} AS DOUBLE) / nullif(CAST(${aggregateValue(divisor)} AS DOUBLE), 0)`;
}

function orderSql({ sort, by }: Query): string {
  const name = sort?.replace(/^-/, "");
  const first = name ? [`answer.${identifier(name)} ${sort === name ? "ASC" : "DESC"} NULLS LAST`] : [];
  const terms = [...first, ...by.map((dimension) => `answer.${identifier(dimension)} NULLS LAST`)];
  return terms.length > 0 ? ` ORDER BY ${terms.join(", ")}` : "";
}

/** Facts are aggregated apart and only then put side by side, so no join between them can multiply rows. */
export function compile(catalog: Catalog, query: Query): Plan {
  const measures = query.measures.map((name) => ({ name, measure: entry(catalog.report.measures, name) }));
  const needed = measures.flatMap(({ measure }) => aggregatesOf(measure));
  const aggregates = [...new Map(needed.map((aggregate) => [aggregateName(aggregate), aggregate])).values()];
  const passes = groupBy(aggregates, (aggregate) => `${aggregate.fact} ${innerGrain(catalog, aggregate)}`);
  const scans = [...passes.values()].map((pass) => scan(catalog, query, (pass[0] as Aggregate).fact, pass));

  const groups = query.by.map(identifier);
  const stacked = scans.map(({ sql }) => `(${sql})`).join(" UNION ALL BY NAME ");
  const names = aggregates.map((aggregate) => identifier(aggregateName(aggregate)));
  const merged = names.map((name) => `max(${name}) AS ${name}`);
  const aggregated = scans.length === 1 ? stacked : `(${selectGrouped(groups, merged, `(${stacked})`)})`;

  const values = measures.map(({ name, measure }) => `${measureSql(measure)} AS ${identifier(name)}`);
  const texts = [
    ...query.by.map((name) => `${memberSql(identifier(name), name)} AS ${identifier(name)}`),
    ...query.measures.map((name) => `CAST(${identifier(name)} AS VARCHAR) AS ${identifier(name)}`),
    ...(query.limit ? [`CAST(count(*) OVER () AS VARCHAR) AS ${ROW_COUNT}`] : []),
  ];
  const page = query.limit ? ` LIMIT ${query.limit} OFFSET ${query.offset ?? 0}` : "";
  const answer = `(SELECT ${[...groups, ...values].join(", ")} FROM ${aggregated}) AS answer`;
  return {
    sql: `SELECT ${texts.join(", ")} FROM ${answer}${orderSql(query)}${page}`,
    tables: unique(scans.flatMap(({ tables }) => tables)),
  };
}
