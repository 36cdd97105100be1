import { isTimeGrain } from "../calendar";
import { entry } from "../collections";
import type { Catalog } from "../model/manifest";
import { admits, filterOn, without } from "../selection";
import { identifier } from "../sql-text";
import { conditions, groupList } from "./conditions";
import { aggregateName, type Pass } from "./passes";
import { fineness, stretchesOf } from "./periods";
import type { Query } from "./query";
import { needOf } from "./route";
import type { Scan } from "./rows-sql";
import { combined, selectGrouped } from "./sql-parts";
import { partialName, tableReader } from "./table-reader";

/** The column of a presence table that has one bit for each year in which its entities have rows. */
export const YEARS_COLUMN = "_years";

/**
 * Counts entities without reading them one by one. A presence table groups them by their own attributes and by
 * the set of years in which they appear. Each is in exactly one row, so its distinct counts do add up.
 */
export function scanPresence(catalog: Catalog, pass: Pass, query: Query): Scan | undefined {
  const { report } = catalog;
  const { selection } = query;
  const isDated = entry(report.facts, pass.fact).date !== undefined;
  const isFinerThanYears =
    isDated && stretchesOf(query, undefined).some(({ grain }) => fineness(grain) > fineness("year"));
  if (pass.isPerEntity || isFinerThanYears || query.by.some(isTimeGrain)) return undefined;
  const need = needOf(report, pass, query, undefined);
  const table = catalog.tables.find(
    ({ presence, fields }) =>
      !need.grain &&
      presence !== undefined &&
      presence.entity === pass.entity &&
      pass.aggregates.every((aggregate) => presence.partials.includes(aggregateName(aggregate))) &&
      need.fields.every((field) => field === pass.entity || fields.includes(field)),
  );
  const usesKey = needOf(report, { ...pass, entity: undefined, aggregates: [] }, query, undefined).fields.includes(
    pass.entity ?? "",
  );
  if (!table?.presence || usesKey) return undefined;

  const { from, to } = selection;
  const isInRange = (year: string | null): boolean =>
    year === null ? !from && !to : `${year}-01-01` >= (from ?? "") && `${year}-12-31` <= (to ?? "9999-12-31");
  const isSelected = (year: string | null): boolean =>
    !isDated || (admits(filterOn(selection, "year"), year) && isInRange(year));
  const mask = table.presence.years.reduce(
    (bits, year, index) => (isSelected(year) ? bits | (1n << BigInt(index)) : bits),
    0n,
  );
  const { read } = tableReader(catalog, pass.fact, table.fields);
  const where = [
    `f.${YEARS_COLUMN} & ${mask} <> 0`,
    ...conditions(report, pass.fact, { ...query, selection: without(selection, ["year"]) }, read),
  ];
  const values = pass.aggregates.map(
    (aggregate) =>
      `${combined(aggregate, `f.${identifier(partialName(aggregate))}`)} AS ${identifier(aggregateName(aggregate))}`,
  );
  return {
    sql: selectGrouped(
      groupList(report, pass.fact, query.by, read),
      values,
      `${identifier(table.name)} AS f WHERE ${where.join(" AND ")}`,
    ),
    reads: [{ table, files: table.files }],
  };
}
