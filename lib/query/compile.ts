import { entry, groupBy, unique } from "../collections";
import type { Catalog, PublishedFile } from "../model/manifest";
import type { Aggregate, Measure } from "../model/report";
import { identifier } from "../sql-text";
import { memberSql } from "./conditions";
import { aggregateName, type Pass, partialOf, passesOf } from "./passes";
import { partName, type Query, ROW_COUNT } from "./query";
import { scan } from "./scan";
import { selectGrouped } from "./sql-parts";

export interface Plan {
  sql: string;
  /** The files that must be loaded before the SQL runs, by the table that they go into. */
  loads: { table: string; files: PublishedFile[] }[];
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

/** A list of entities sorted by a sum can be cut to its page before any name is looked up. Gives that sum. */
function earlyPaging({ report }: Catalog, { limit, sort }: Query, [pass, ...others]: Pass[]): Aggregate | undefined {
  const measure = report.measures[sort?.replace(/^-/, "") ?? ""];
  if (!limit || !pass?.isPerEntity || others.length > 0 || !measure || measure.divisor) return undefined;
  return ["sum", "count"].includes(measure.value.kind) && partialOf(report, measure.value) ? measure.value : undefined;
}

/** Facts are aggregated apart and only then put side by side, so no join between them can multiply rows. */
export function compile(catalog: Catalog, query: Query): Plan {
  const passes = passesOf(catalog, query);
  const pageBy = earlyPaging(catalog, query, passes);
  const scans = passes.map((pass) => scan(catalog, pass, query, pageBy));

  const groups = query.by.map(identifier);
  const stacked = scans.map(({ sql }) => `(${sql})`).join(" UNION ALL BY NAME ");
  const names = passes.flatMap(({ aggregates }) => aggregates.map((aggregate) => identifier(aggregateName(aggregate))));
  const aggregated =
    scans.length === 1
      ? stacked
      : `(${selectGrouped(
          groups,
          names.map((name) => `max(${name}) AS ${name}`),
          `(${stacked})`,
        )})`;

  const columns = query.measures.flatMap((name): [string, string][] => {
    const measure = entry(catalog.report.measures, name);
    const { value, divisor } = measure;
    const parts: [string, string][] =
      query.withParts && divisor
        ? [
            [partName(name, "value"), aggregateValue(value)],
            [partName(name, "divisor"), aggregateValue(divisor)],
          ]
        : [];
    return [[name, measureSql(measure)], ...parts];
  });
  const values = columns.map(([name, sql]) => `${sql} AS ${identifier(name)}`);
  const whole = `(SELECT ${[...groups, ...values, ...(pageBy ? [ROW_COUNT] : [])].join(", ")} FROM ${aggregated}) AS answer`;
  const page = `(SELECT *, count(*) OVER () AS ${ROW_COUNT} FROM ${whole}${orderSql(query)} LIMIT ${query.limit} OFFSET ${query.offset ?? 0}) AS answer`;
  // Text is made last, and only of the rows that are returned.
  const texts = [
    ...query.by.map((name) => `${memberSql(identifier(name), name)} AS ${identifier(name)}`),
    ...[...columns.map(([name]) => name), ...(query.limit ? [ROW_COUNT] : [])].map(
      (name) => `CAST(${identifier(name)} AS VARCHAR) AS ${identifier(name)}`,
    ),
  ];
  const reads = groupBy(
    scans.flatMap((pass) => pass.reads),
    ({ table }) => table.name,
  );
  return {
    sql: `SELECT ${texts.join(", ")} FROM ${query.limit && !pageBy ? page : whole}${orderSql(query)}`,
    loads: [...reads].map(([table, alike]) => ({ table, files: unique(alike.flatMap(({ files }) => files)) })),
  };
}
