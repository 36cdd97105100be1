import { daysIn, periodAround, periodOf } from "../../../lib/calendar";
import { entry, groupBy, sum, unique } from "../../../lib/collections";
import type { Span, Timeline } from "../../../lib/model/manifest";
import { columnOf, type Field, fieldFor, type Report, tableOf } from "../../../lib/model/report";
import { groupSql } from "../../../lib/query/conditions";
import type { Value } from "../../../lib/selection";
import { identifier } from "../../../lib/sql-text";
import { type Engine, firstRow } from "../../engines/engine";
import { tableSql } from "../../engines/sql";

/** The one member that all of a date's rows have. */
export interface DateMember {
  date: string;
  member: Value;
  rows: number;
}

const ROWS_TRIED_FIRST = 5000;
/** Ten years of weeks. More would weigh on every visit. */
const MOST_SPANS = 600;
/** Members that mostly last this long at a time are stretches of time, such as seasons. */
const LONG_RUN_DAYS = 14;

/** A place in a cycle of the calendar, and what counts as one visit to it. */
const CYCLES: { place(date: string): string; visit(date: string): string }[] = [
  { place: (date) => String(new Date(date).getUTCDay()), visit: (date) => date },
  { place: (date) => date.slice(8), visit: (date) => date },
  { place: (date) => date.slice(5, 7), visit: (date) => periodOf(date, "month") },
];

function followsCycle(dates: DateMember[]): boolean {
  return CYCLES.some(({ place, visit }) => {
    const places = [...groupBy(dates, ({ date }) => place(date)).values()];
    const revisits = unique(dates.map(({ date }) => visit(date))).length - places.length;
    // A few rows would fit any cycle by chance.
    return revisits >= 6 && places.every((alike) => alike.every(({ member }) => member === alike[0]?.member));
  });
}

function runsOf(dates: DateMember[]): Span[] {
  const runs: Span[] = [];
  for (const { date, member } of dates) {
    const last = runs.at(-1);
    if (last?.member === member) last.to = date;
    else runs.push({ member, from: date, to: date });
  }
  return runs;
}

/**
 * Whether a dimension that has one member on each date restates the date. In a fact with one row a day, every
 * dimension has that; so its members must also follow one another, last long, or come round with the calendar.
 */
export function restatementOf(dates: DateMember[], { cadence }: Timeline): { spans?: Span[] } | undefined {
  const members = unique(dates.map(({ member }) => member)).length;
  const runs = runsOf(dates);
  if (members < 2) return undefined;
  const lastsLong = runs.filter((run) => daysIn(run) >= LONG_RUN_DAYS).length > 0.75 * runs.length;
  if (runs.length > members)
    return (lastsLong && dates.length >= 5 * runs.length) || followsCycle(dates) ? {} : undefined;
  if (sum(dates.map(({ rows }) => rows)) < 2 * members) return undefined;
  const grain = cadence?.grain ?? "day";
  const spans = runs.map(({ member, from, to }) => ({
    member,
    from: periodAround(from, grain).from,
    to: periodAround(to, grain).to,
  }));
  return spans.length <= MOST_SPANS ? { spans } : {};
}

/** A fact's rows as their date, `d`, and the member of each dimension, `m0`, `m1` and so on. */
function membersSql(report: Report, fact: string, dimensions: string[], limit = ""): string {
  const { date, joins } = entry(report.facts, fact);
  const read = (field: Field): string => `${identifier(tableOf(field))}.${identifier(columnOf(field))}`;
  const fields = dimensions.map((name) => fieldFor(report, fact, name) as Field);
  const joined = unique(fields.map(tableOf)).filter((table) => table !== fact);
  const from = joined.map(
    (table) => ` JOIN ${tableSql(`gold.${table}`)} AS ${identifier(table)} USING (${identifier(entry(joins, table))})`,
  );
  const members = dimensions.map((name, index) => {
    const member = groupSql(report, read(fields[index] as Field), name);
    return `coalesce(CAST(${member} AS VARCHAR), '') AS m${index}`;
  });
  const rows = `(FROM ${tableSql(`gold.${fact}`)} ${limit}) AS ${identifier(fact)}${from.join("")}`;
  return `SELECT ${read(date as Field)} AS d, ${members.join(", ")} FROM ${rows}`;
}

/** The dimensions that only restate a fact's date, such as a week, a weekday or a fiscal year. */
export async function findRestated(
  engine: Engine,
  report: Report,
  fact: string,
  timeline: Timeline,
): Promise<Timeline["restated"]> {
  const reached = Object.entries(report.dimensions)
    .filter(([name, { fields, isInternal }]) => fields.length > 0 && !isInternal && fieldFor(report, fact, name))
    .map(([name]) => name);
  if (reached.length === 0) return undefined;
  // The first rows rule out nearly every dimension, which spares a scan of the whole fact.
  const tests = reached.map((_, index) => `min(m${index}) = max(m${index}) AS m${index}`);
  const sample = membersSql(report, fact, reached, `LIMIT ${ROWS_TRIED_FIRST}`);
  const byDate = `SELECT ${tests.join(", ")} FROM (${sample}) WHERE d IS NOT NULL GROUP BY d`;
  const verdicts = await firstRow(engine, `SELECT bool_and(COLUMNS(*)) FROM (${byDate})`);

  const restated: NonNullable<Timeline["restated"]> = {};
  for (const name of reached.filter((_, index) => verdicts[`m${index}`] !== "false")) {
    const rows = await engine.rows(
      `SELECT d, min(m0) AS low, max(m0) AS high, count(*) AS n FROM (${membersSql(report, fact, [name])})
       WHERE d BETWEEN DATE '${timeline.from}' AND DATE '${timeline.to}' GROUP BY d ORDER BY d`,
    );
    if (rows.some(({ low, high }) => low !== high)) continue;
    const dates = rows.map(({ d, low, n }) => ({ date: d as string, member: low || null, rows: Number(n) }));
    const isDateItself = fieldFor(report, fact, name) === entry(report.facts, fact).date;
    const found = restatementOf(dates, timeline) ?? (isDateItself ? {} : undefined);
    if (found) restated[name] = found;
  }
  return Object.keys(restated).length > 0 ? restated : undefined;
}
