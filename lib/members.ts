import type { Catalog, Member } from "./model/manifest";
import type { Query, Row } from "./model/query";
import { type Filter, NO_SELECTION, type Value } from "./selection";
import { fold } from "./text";

/**
 * The member that a typed value means: exact spelling first, then any case, accents or alias, or an
 * equal number.
 */
export function findMember(members: Member[], value: Value, isNumeric: boolean): Value | undefined {
  if (members.some((member) => member.value === value)) return value;
  const folded = fold(value?.trim() ?? "");
  if (folded === "") return undefined;
  const isSame = (other: string): boolean =>
    fold(other) === folded || (isNumeric && Number(other) === Number(folded));
  const spelled = members.find((member) => member.value !== null && isSame(member.value));
  return (spelled ?? members.find((member) => member.aliases?.includes(folded)))?.value;
}

/** The values in some filters whose dimensions have too many members to be listed. */
export function unlistedValues(
  { report, members }: Catalog,
  filters: Record<string, Filter>,
): [string, Value[]][] {
  return Object.entries(filters)
    .filter(([dimension]) => !members[dimension] && !report.dimensions[dimension]?.isInternal)
    .map(([dimension, { include, exclude }]): [string, Value[]] => [
      dimension,
      [...include, ...exclude],
    ])
    .filter(([, values]) => values.length > 0);
}

/**
 * Asks the data for the members that some typed values may mean. An exact spelling costs the least,
 * so it is first.
 */
export async function lookUpMembers(
  dimension: string,
  values: Value[],
  ask: (query: Query) => Promise<Row[]>,
): Promise<Member[]> {
  const by = [dimension];
  const rows = await ask({
    measures: [],
    by,
    selection: { filters: { [dimension]: { include: values, exclude: [] } } },
  });
  const missing = values.filter((value) => !rows.some((row) => row[dimension] === value));
  for (const text of dimension === "day" ? [] : missing) {
    const search = { dimensions: by, text: text?.trim() ?? "", isWhole: true };
    rows.push(...(await ask({ measures: [], by, selection: NO_SELECTION, search })));
  }
  return rows.map((row) => ({ value: row[dimension] ?? null }));
}
