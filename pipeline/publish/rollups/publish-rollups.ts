import path from "node:path";
import type { DateRange, TimeGrain } from "../../../lib/calendar";
import { entry } from "../../../lib/collections";
import type { Catalog, PublishedTable } from "../../../lib/model/manifest";
import type { Tally } from "../../../lib/model/quality";
import { columnOf, factsOf } from "../../../lib/model/report";
import { usualRanges } from "../../../lib/periods/comparison";
import { timelineOf } from "../../../lib/periods/timeline";
import { aggregateName } from "../../../lib/query/passes";
import { covers, type Need } from "../../../lib/query/route";
import { finest, stretchesOf } from "../../../lib/query/stretches";
import { partialName } from "../../../lib/query/table-reader";
import { identifier } from "../../../lib/sql-text";
import type { PublishContext } from "../../build/context";
import { countRows, firstRow, rowCount } from "../../engines/engine";
import { tableSql } from "../../engines/sql";
import type { Outbox } from "../outbox";
import { writeParts } from "../parts";
import { attachPublished, verifyTotals } from "../verify";
import { demandsOn } from "./demand";
import { needOfPlan, planPresence, planRollups, SMALL_ROWS } from "./plan";
import { type Origin, presenceSql, rollupSql } from "./rollup-sql";
import { createEstimator } from "./sizes";

/** The bits of a BIGINT, less its sign. */
const MOST_PERIODS = 62;

/** The ranges that this fact's cards compare by default. */
function comparedRanges(catalog: Catalog, fact: string): DateRange[] {
  const measures = catalog.report.pages
    .flatMap(({ visuals }) => visuals)
    .flatMap((visual) => (visual.type === "cards" ? visual.measures : []))
    .filter((name) => factsOf(catalog.report, [name]).includes(fact));
  const ranges = measures.flatMap((name) => timelineOf(catalog, name) ?? []).flatMap(usualRanges);
  return catalog.dates[fact] ? [...new Map(ranges.map((range) => [range.from + range.to, range])).values()] : [];
}

/** Computes a result in the build's engine and offers it to both engines. Gives its rows. */
async function stage({ engine, local, scratch }: PublishContext, name: string, sql: string): Promise<number> {
  const table = await engine.write(sql, path.join(scratch, name));
  for (const reader of new Set([engine, local])) await reader.attach(`work.${name}`, table);
  return rowCount(table);
}

/** Sums come out as 128-bit numbers; where 64 bits hold them, they download and add up faster. */
async function narrowed({ local }: PublishContext, name: string): Promise<string> {
  const from = tableSql(`work.${name}`);
  const list: string[] = [];
  for (const { name: column, type } of await local.columns(`FROM ${from}`)) {
    const narrow = type.replace(/^DECIMAL\((?:19|[23]\d),(\d)\)/, "DECIMAL(18,$1)");
    const overflows =
      narrow !== type &&
      (
        await firstRow(
          local,
          `SELECT 1 AS n FROM ${from} WHERE ${identifier(column)} IS NOT NULL AND try_cast(${identifier(column)} AS ${narrow}) IS NULL LIMIT 1`,
        )
      ).n;
    list.push(`CAST(${identifier(column)} AS ${overflows ? type : narrow}) AS ${identifier(column)}`);
  }
  return `SELECT ${list.join(", ")} FROM ${from}`;
}

/** Derives a fact's rollups from what the pages ask of it, and proves that each adds up to the fact's `totals`. */
export async function publishRollups(
  context: PublishContext,
  outbox: Outbox,
  catalog: Catalog,
  fact: string,
  totals: Tally,
): Promise<PublishedTable[]> {
  if (totals.rows <= SMALL_ROWS) return [];
  const { local, draft } = context;
  const { report } = catalog;
  const { date } = entry(report.facts, fact);
  const demands = demandsOn(catalog, fact);
  const gold: Origin & { rows: number } = { table: `gold.${fact}`, rows: totals.rows };
  const origins = [gold];
  const smallestFor = (need: Need): Origin =>
    origins
      .filter(({ plan }) => !plan || covers(report, plan, need))
      .reduce((best, next) => (next.rows < best.rows ? next : best));
  const tables: PublishedTable[] = [];
  const add = async (
    name: string,
    table: Omit<PublishedTable, "name" | "rows" | "files">,
    split?: string,
  ): Promise<PublishedTable> => {
    const files = await writeParts(
      context,
      outbox,
      name,
      await narrowed(context, name),
      split ? { column: split, byMonth: true } : undefined,
    );
    const published = {
      name,
      ...table,
      rows: rowCount({ columns: [], files }),
      files,
      splitBy: split && files.length > 1 ? "day" : undefined,
    };
    await attachPublished(context, outbox, published);
    tables.push(published);
    return published;
  };

  for (const plan of await planRollups(
    report,
    fact,
    totals.rows,
    demands,
    createEstimator(local.session, report, fact, totals.rows),
  )) {
    const name =
      `${fact}__by_${[...plan.fields.map(columnOf), plan.rollup.grain ?? "all_time"].join("_")}`.slice(0, 120) +
      `_${tables.length + 1}`;
    const rows = await stage(context, name, rollupSql(report, draft, plan, smallestFor(needOfPlan(plan))));
    origins.push({ table: `work.${name}`, plan, rows });
    const { of, fields, rollup } = plan;
    await add(
      name,
      { of, fields, rollup },
      date && (rollup.grain === "month" || rollup.grain === "day") ? columnOf(date) : undefined,
    );
    const sums = plan.aggregates.filter(
      ({ kind, field }) => kind === "sum" && field && columnOf(field) in totals.amounts,
    );
    await verifyTotals(
      context,
      name,
      totals,
      "sum(_count)",
      Object.fromEntries(sums.map((sum) => [columnOf(sum.field ?? ""), identifier(partialName(sum))])),
    );
  }

  for (const plan of planPresence(report, fact, demands)) {
    const { entity, fields } = plan;
    const originAt = (grain: TimeGrain): Origin =>
      smallestFor({ fact, fields: [entity], partials: [], grain: date ? grain : undefined });
    const day = date ? identifier(columnOf(date)) : "CAST(NULL AS DATE)";
    const listed = await local.rows(
      `SELECT DISTINCT year(${day}) AS year FROM ${tableSql(originAt("year").table)} ORDER BY 1`,
    );
    const periods = { years: listed.map(({ year }) => year ?? null), ranges: comparedRanges(catalog, fact) };
    const grain = finest(
      "year",
      ...periods.ranges.flatMap((range) =>
        stretchesOf({ measures: [], by: [], selection: { filters: {}, ...range } }, undefined).map(
          (stretch) => stretch.grain,
        ),
      ),
    );
    const variants = [
      ...(periods.years.length + periods.ranges.length <= MOST_PERIODS
        ? [{ suffix: "", periods, origin: originAt(grain ?? "year"), counted: "" }]
        : []),
      ...(date
        ? [
            {
              suffix: "_by_month",
              periods: undefined,
              origin: originAt("month"),
              counted: `, date_trunc('month', ${day})`,
            },
          ]
        : []),
    ];
    for (const { suffix, periods, origin, counted } of variants) {
      const name = `${fact}__presence_${columnOf(entity)}${suffix}`;
      if (
        (await stage(context, name, presenceSql(report, draft, fact, plan, origin, periods))) >
        Math.max(SMALL_ROWS, totals.rows / 100)
      )
        continue;
      await add(name, {
        of: fact,
        fields,
        presence: { entity, periods, partials: plan.aggregates.map(aggregateName) },
      });
      const entities = await countRows(
        local,
        `(SELECT DISTINCT ${identifier(columnOf(entity))}${counted} FROM ${tableSql(origin.table)})`,
      );
      await verifyTotals(context, name, { rows: entities, amounts: {} }, "sum(_entities)", {});
    }
  }
  return tables;
}
