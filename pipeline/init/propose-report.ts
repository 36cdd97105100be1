import { groupBy } from "../../lib/collections";
import { BUILT_IN_PAGES } from "../../lib/model/manifest";
import { sentenceCase } from "../../lib/text";
import { word } from "./guess-type";
import type { FactPlan, Field } from "./plan";
import { freeName } from "./profile";
import { inline } from "./yaml-text";

type Named = [name: string, spec: object];

/** Their sum means nothing. */
const AVERAGED = word(
  "unit_(price|cost)|price_(each|per)|score|rating|rate|ratio|percent|percentage|pct|discount$|age$|installment|temperature|wait|waiting|delay|latency",
);
const MOST_SLICER_MEMBERS = 300;

export function isAveraged({ column }: Field, { numbers }: FactPlan): boolean {
  const hasQuantity = numbers.some((other) => /^(qty|quantity|units)/.test(other.column.name));
  return column.isShare || AVERAGED.test(column.name) || (hasQuantity && /price$/.test(column.name));
}

function pluralOf(noun: string): string {
  return /(s|x|ch|sh)$/.test(noun) ? `${noun}es` : `${noun.replace(/([^aeiou])y$/, "$1ie")}s`;
}

/** Sums first, since the first measure leads the page. */
function measuresOf(fact: FactPlan, taken: string[]): Named[] {
  const { table, entity, numbers, counted } = fact;
  const claim = (wanted: string): string => {
    taken.push(freeName(taken.includes(wanted) ? `${entity.name}_${wanted}` : wanted, taken));
    return taken.at(-1) as string;
  };
  const formatOf = ({ column }: Field): object =>
    column.type === "money" ? { format: "money" } : column.isShare ? { format: "percent" } : {};
  const averaged = numbers.filter((field) => isAveraged(field, fact));
  const summed = numbers.filter((field) => !averaged.includes(field));
  return [
    ...summed.map((field): Named => [claim(field.name), { sum: `${table}.${field.name}`, ...formatOf(field) }]),
    [claim(taken.includes(entity.name) ? `${entity.name}_rows` : entity.name), { count: table }],
    ...averaged.map(
      (field): Named => [claim(`average_${field.name}`), { avg: `${table}.${field.name}`, ...formatOf(field) }],
    ),
    ...counted.map(
      ({ name }): Named => [
        claim(pluralOf(name.replace(/_(id|no|code|key|number)$/, ""))),
        { distinct: `${table}.${name}` },
      ],
    ),
  ];
}

function visualsOf({ entity, date, dimensions }: FactPlan, measures: string[]): object[] {
  const lead = measures.slice(0, 4);
  const placed = dimensions.find(({ column }) => column.map === "world") ?? dimensions.find(({ column }) => column.map);
  const others = dimensions.filter((field) => field !== placed && field.column.distinct > 1);
  const ranked = others.toSorted((a, b) => Number(Boolean(a.column.map)) - Number(Boolean(b.column.map))).slice(0, 2);
  const listed = dimensions.toSorted((a, b) => b.column.distinct - a.column.distinct)[0];
  const titled = (name: string): string => `{measure} by ${sentenceCase(name).toLowerCase()}`;
  return [
    { type: "cards", measures: lead },
    date && {
      id: "monthly",
      type: "bars",
      title: `${sentenceCase(lead[0] as string)} by {by}`,
      measures: lead[0],
      by: "month",
      width: placed ? 7 : 12,
    },
    placed && { type: "map", title: titled(placed.name), measures: lead, by: placed.name, width: date ? 5 : 12 },
    ...ranked.map(({ name }) => ({
      id: `by_${name}`,
      type: "ranking",
      title: titled(name),
      measures: lead,
      by: name,
      limit: 10,
      width: 12 / ranked.length,
    })),
    listed && {
      type: "table",
      title: sentenceCase(listed.name),
      // A table of names has no use for a count of what they name.
      measures: measures.filter((name) => name !== listed.entity.name || listed.entity === entity).slice(0, 5),
      by: listed.name,
      sort: `-${lead[0]}`,
    },
  ].filter((visual) => visual !== undefined);
}

/** One page for each fact. Facts that reach the same column share its dimension, so one slicer filters them all. */
export function reportYaml(facts: FactPlan[]): string {
  const uses = facts.flatMap(({ table, dimensions }) => dimensions.map((field) => ({ table, field })));
  const dimensions = [...groupBy(uses, ({ field }) => field.name)].map(([name, alike]): Named => {
    const columns = alike.map(({ table }) => `${table}.${name}`);
    return [name, { column: columns.length > 1 ? columns : columns[0], map: alike[0]?.field.column.map }];
  });
  const taken = dimensions.map(([name]) => name);
  const measures = facts.map((fact) => measuresOf(fact, taken));
  const hasDate = facts.some(({ date }) => date);
  const sliced = (facts[0]?.dimensions ?? []).filter(
    ({ column }) => column.distinct > 1 && column.distinct <= MOST_SLICER_MEMBERS,
  );
  const slicers = [
    ...(hasDate ? ["year"] : []),
    ...sliced.slice(0, 4).map(({ name }) => name),
    ...(hasDate ? ["dates"] : []),
  ];
  const entries = (list: Named[]): string =>
    list.map(([name, spec]) => `\n  ${inline(name)}: ${inline(spec)}`).join("") || " {}";
  const pages = facts.map((fact, index) => {
    const id = index === 0 ? "overview" : freeName(fact.entity.name, [...BUILT_IN_PAGES, "data", "overview"]);
    const visuals = visualsOf(
      fact,
      (measures[index] ?? []).map(([name]) => name),
    );
    return `\n  ${inline(id)}:\n    visuals:${visuals.map((visual) => `\n      - ${inline(visual)}`).join("")}`;
  });
  return [
    `# Gold tables to measure. Year, month and day follow each one's date.\nfacts:${entries(facts.map(({ table, date }) => [table, { date: date?.name }]))}`,
    `# What readers filter and group by. Only the columns named in this file reach the site.\ndimensions:${entries(dimensions)}`,
    `# Each is a sum, count, distinct, avg, min, max, median, last or ratio. Add a label and a description.\nmeasures:${entries(measures.flat())}`,
    `slicers: ${inline(slicers)}`,
    `# Widths are twelfths of the page.\npages:${pages.join("")}`,
  ].join("\n\n");
}
