import { mapValues } from "../../lib/collections";
import { addDecimals } from "../../lib/decimal";
import type { Tally } from "../../lib/model/quality";
import { identifier } from "../../lib/sql-text";
import { type Engine, firstRow } from "../engines/engine";
import type { SourceState } from "../warehouse/build-record";

const NOTHING: Tally = { rows: 0, amounts: {} };

export function emptyState(): SourceState {
  const outcomes = { kept: NOTHING, superseded: NOTHING, duplicate: NOTHING, quarantined: NOTHING };
  return { batches: [], mergedThrough: 0, rules: "", outcomes, unreadable: {} };
}

export function addTallies(...tallies: (Tally | undefined)[]): Tally {
  const present = tallies.filter((tally) => tally !== undefined);
  const columns: Record<string, string> = Object.assign({}, ...present.map(({ amounts }) => amounts));
  return {
    rows: present.reduce((total, { rows }) => total + rows, 0),
    amounts: mapValues(columns, (_, column) => addDecimals(...present.map(({ amounts }) => amounts[column]))),
  };
}

export function negated({ rows, amounts }: Tally): Tally {
  return { rows: -rows, amounts: mapValues(amounts, (amount) => `-${amount}`.replace("--", "")) };
}

/** Rows and amounts for each value of an expression. */
export async function tallyBy(
  engine: Engine,
  from: string,
  group: string,
  money: string[],
): Promise<Record<string, Tally>> {
  const sums = money.map((column) => `, sum(${identifier(column)}) AS ${identifier(column)}`).join("");
  const rows = await engine.rows(`SELECT ${group} AS _group, count(*) AS _count${sums} FROM ${from} GROUP BY 1`);
  return Object.fromEntries(
    rows.map((row) => [
      row._group,
      {
        rows: Number(row._count),
        amounts: Object.fromEntries(money.map((column) => [column, addDecimals(row[column])])),
      },
    ]),
  );
}

export async function tallyOf(engine: Engine, from: string, money: string[]): Promise<Tally> {
  return (await tallyBy(engine, from, "'all'", money)).all ?? NOTHING;
}

/** `sums` maps each amount's name to the SQL that is added up for it. */
export async function measure(
  engine: Pick<Engine, "rows">,
  from: string,
  rows: string,
  sums: Record<string, string>,
): Promise<Tally> {
  const list = Object.entries(sums).map(([name, sql]) => `, CAST(sum(${sql}) AS DECIMAL(38,6)) AS ${identifier(name)}`);
  const row = await firstRow(engine, `SELECT ${rows} AS _count${list.join("")} FROM ${from}`);
  return { rows: Number(row._count), amounts: mapValues(sums, (_, name) => addDecimals(row[name])) };
}

export function loadedTally({ batches }: Pick<SourceState, "batches">): Tally {
  return addTallies(...batches.map(({ rows, amounts = {} }) => ({ rows, amounts })));
}

/** The ways in which two tallies differ, in words. */
export function differences(before: Tally, after: Tally): string[] {
  const columns = Object.keys({ ...before.amounts, ...after.amounts });
  const pairs = [
    ["rows", String(before.rows), String(after.rows)],
    ...columns.map((name) => [name, addDecimals(before.amounts[name]), addDecimals(after.amounts[name])]),
  ];
  return pairs.filter(([, a, b]) => a !== b).map(([name, a, b]) => `${name}: ${a} became ${b}`);
}
