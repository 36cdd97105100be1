import { literal } from "../../lib/sql-text";

const PERIODS = {
  year: "strftime(?, '%Y')",
  quarter: "year(?) || '-Q' || quarter(?)",
  month: "strftime(?, '%Y-%m')",
  day: "?::VARCHAR",
  week: "strftime(?, '%G-W%V')",
  weekday: "strftime(?, '%A')",
};

/**
 * One aggregate by the plainest scan of the gold tables: no rollup, no routing, and none of the
 * compiler.
 */
function aggregateSql(report, { kind, fact, field }, { by, selection }) {
  const { date, joins } = report.facts[fact];
  const memberOf = (name) => {
    if (PERIODS[name]) return date && PERIODS[name].replaceAll("?", date);
    const { fields, bin } = report.dimensions[name];
    const column = fields.find((candidate) =>
      [fact, ...Object.keys(joins)].includes(candidate.split(".")[0]),
    );
    return (
      column &&
      (bin ? `(floor(${column} / ${bin}) * ${bin})::BIGINT::VARCHAR` : `${column}::VARCHAR`)
    );
  };
  const conditions = (filters) =>
    [
      ...filters.flatMap(([name, { include, exclude }]) => {
        const isIn = (values) =>
          `coalesce(${memberOf(name)}, '∅') IN (${values.map((value) => literal(value ?? "∅"))})`;
        return memberOf(name)
          ? [include.length > 0 && isIn(include), exclude.length > 0 && `NOT ${isIn(exclude)}`]
          : [];
      }),
      date && selection.from && `${date} >= '${selection.from}'`,
      date && selection.to && `${date} <= '${selection.to}'`,
    ]
      .filter(Boolean)
      .join(" AND ") || "true";
  const where = [conditions(Object.entries(selection.filters))];
  if (kind === "last") {
    const inTime = conditions(Object.entries(selection.filters).filter(([name]) => PERIODS[name]));
    const periods = by.filter((name) => PERIODS[name]).map(memberOf);
    where.push(
      `${date} IN (SELECT max(${date}) FROM ${fact} WHERE ${inTime} AND ${field} IS NOT NULL GROUP BY [${periods}]::VARCHAR[])`,
    );
  }
  const key = joins[field?.split(".")[0]];
  const rows = `SELECT ${key ? `DISTINCT ${fact}.${key},` : ""} [${by.map(memberOf)}]::VARCHAR[] AS g, ${field ?? 1} AS v
    FROM ${fact} ${Object.entries(joins)
      .map(([table, column]) => `JOIN ${table} ON ${table}.${column} = ${fact}.${column}`)
      .join(" ")}
    WHERE ${where.join(" AND ")}`;
  return `SELECT to_json(g), ${{ distinct: "count(DISTINCT v)", last: "sum(v)", median: "median(v::DOUBLE)" }[kind] ?? `${kind}(v)`} FROM (${rows}) GROUP BY g`;
}

/** Group (as JSON) -> each measure's value. */
export async function scanGold(session, report, query) {
  const groups = new Set(query.by.length === 0 ? ["[]"] : []);
  const scanned = async (
    aggregate,
    otherwise = ["sum", "count", "distinct"].includes(aggregate.kind) ? 0 : null,
  ) => {
    const values = new Map(
      (await session.rows(aggregateSql(report, aggregate, query))).map(Object.values),
    );
    for (const group of values.keys()) groups.add(group);
    return (group) =>
      (values.get(group) ?? null) === null ? otherwise : Number(values.get(group));
  };
  const measures = [];
  for (const name of query.measures) {
    const { value, divisor, uses } = report.measures[name];
    if (!value) {
      // The built-in reports' only other formula is a difference of two sums.
      const [plus, minus] = [
        await scanned(uses.aggregates[0], null),
        await scanned(uses.aggregates[1], null),
      ];
      measures.push((group) =>
        (plus(group) ?? minus(group)) === null ? null : plus(group) - minus(group),
      );
      continue;
    }
    const [above, below] = [await scanned(value), divisor && (await scanned(divisor))];
    measures.push((group) =>
      !below ? above(group) : below(group) ? above(group) / below(group) : null,
    );
  }
  const rows = [...groups].map((group) => [group, measures.map((measure) => measure(group))]);
  // A member for which every formula is blank has no row.
  const hasFormulasOnly =
    query.by.length > 0 && query.measures.every((name) => report.measures[name].formula);
  return new Map(
    rows.filter(([, values]) => !hasFormulasOnly || values.some((value) => value !== null)),
  );
}
