import { addDays } from "../../lib/calendar";
import { offeredMeasures, reachableDimensions } from "../../lib/model/visual-rules";
import { searchFor } from "../../lib/query/search";

export function randomSelection(random, { members }) {
  const filters = {};
  for (const name of random.some(Object.keys(members), 3)) {
    const values = random.some(
      members[name].map(({ value }) => value),
      3,
    );
    filters[name] =
      random.next() < 0.3 ? { include: [], exclude: values } : { include: values, exclude: [] };
  }
  const date = (edge) =>
    random.one([
      `${random.one(members.year).value}-${edge}`,
      addDays(`${random.one(members.month).value}-01`, random.one([0, -1, 11])),
    ]);
  return {
    filters,
    from: random.next() < 0.3 ? date("01-01") : undefined,
    to: random.next() < 0.3 ? date("12-31") : undefined,
  };
}

/** Any question that Explore or a table can ask. */
export function randomQuery(random, manifest) {
  const { report } = manifest;
  const measures = random.some(offeredMeasures(report), 3);
  const by = random.next() < 0.15 ? [] : random.some(reachableDimensions(report, measures), 2);
  const sort = random.one([undefined, random.one([...measures, ...by])]);
  const limit = by.length > 0 ? random.one([7, 100, 3000]) : undefined;
  return {
    measures,
    by,
    selection: randomSelection(random, manifest),
    sort: sort && random.one(["", "-"]) + sort,
    isBySize: measures.includes(sort) && random.next() < 0.2,
    limit,
    offset: limit === 7 ? random.one([0, 7]) : 0,
    search:
      by.length > 0 && random.next() < 0.2
        ? searchFor(manifest, by, random.one(["É", "a", "01", "mar"]))
        : undefined,
    withParts: random.next() < 0.3,
  };
}
