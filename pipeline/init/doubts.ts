import { PERSONAL } from "./guess-type";
import type { FactPlan } from "./plan";
import { isAveraged } from "./propose-report";
import type { Entity } from "./relate";

function sourceDoubts({ name, key, columns, references }: Entity): string[] {
  return [
    key.length > 0
      ? `${name}: a row is identified by ${key.map((column) => column.name).join(" and ")}.`
      : `${name}: no key was found, so a corrected row will be added and not replace the old one.`,
    ...references.map(({ column, to, found }) => {
      const share = found < 1 ? `, where ${Math.floor(1000 * found) / 10}% of its values are found` : "";
      return `${name}.${column.name} points to ${to.name}${share}.`;
    }),
    ...columns.flatMap((column) => {
      if (column.type === "secret") return `${name}.${column.name} looks like a secret, and is dropped on reading.`;
      if (PERSONAL.test(column.name)) return `${name}.${column.name} looks personal, and is kept off the site.`;
      return column.doubt ? `${name}.${column.name} ${column.doubt}.` : [];
    }),
  ];
}

function factDoubts(fact: FactPlan): string[] {
  const { table, date, numbers, dimensions } = fact;
  const listed = (averaged: boolean, verb: string): string[] => {
    const names = numbers.filter((field) => isAveraged(field, fact) === averaged).map(({ name }) => name);
    return names.length > 0 ? [`${table} ${verb} ${names.join(", ")}.`] : [];
  };
  return [
    date ? `${table} is dated by ${date.entity.name}.${date.column.name}.` : `${table} has no date.`,
    ...listed(false, "adds up"),
    ...listed(true, "averages"),
    ...(dimensions.length > 0
      ? [`${table} shows every reader the values of ${dimensions.map(({ name }) => name).join(", ")}.`]
      : []),
  ];
}

/** The guesses that a person should check, by the file that holds them. */
export function doubtsAbout(entities: Entity[], facts: FactPlan[], currencyDoubt: string[]): Record<string, string[]> {
  const used = facts.flatMap(({ entity, joins }) => [entity, ...joins.map(({ to }) => to)]);
  const unused = entities.filter((entity) => !used.includes(entity));
  return {
    "domain.yml": [...currencyDoubt, ...entities.flatMap(sourceDoubts)],
    "report.yml and gold/": [
      ...facts.flatMap(factDoubts),
      ...unused.map(({ name }) => `${name} is loaded, but not shown.`),
    ],
  };
}
