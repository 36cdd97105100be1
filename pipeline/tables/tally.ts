import { mapValues } from "../../lib/collections";
import { addDecimals } from "../../lib/decimal";
import type { Tally } from "../../lib/model/quality";

export const NOTHING: Tally = { rows: 0, amounts: {} };

export function addTallies(...tallies: (Tally | undefined)[]): Tally {
  const present = tallies.filter((tally) => tally !== undefined);
  const columns: Record<string, string> = Object.assign(
    {},
    ...present.map(({ amounts }) => amounts),
  );
  return {
    rows: present.reduce((total, { rows }) => total + rows, 0),
    amounts: mapValues(columns, (_, column) =>
      addDecimals(...present.map(({ amounts }) => amounts[column])),
    ),
  };
}

export function negated({ rows, amounts }: Tally): Tally {
  return { rows: -rows, amounts: mapValues(amounts, (amount) => `-${amount}`.replace("--", "")) };
}

/** The ways in which two tallies differ, in words. */
export function differences(before: Tally, after: Tally): string[] {
  const columns = Object.keys({ ...before.amounts, ...after.amounts });
  const pairs = [
    ["rows", String(before.rows), String(after.rows)],
    ...columns.map((name) => [
      name,
      addDecimals(before.amounts[name]),
      addDecimals(after.amounts[name]),
    ]),
  ];
  return pairs.filter(([, a, b]) => a !== b).map(([name, a, b]) => `${name}: ${a} became ${b}`);
}
