import { plural } from "../../lib/text";
import { PERSONAL } from "./guess-type";
import type { FactPlan } from "./plan";
import { isAveraged } from "./propose-report";
import type { Entity } from "./relate";

function keyDoubt({ name, key, columns, rows, repeats }: Entity): string {
  if (key.length > 0) {
    const once = repeats > 0 ? ` Rows that repeat another exactly (${repeats}) count once.` : "";
    return `${name}: a row is identified by ${key.map((column) => column.name).join(" and ")}.${once}`;
  }
  const nearly = columns.find(({ type, distinct }) => type === "id" && distinct < rows && distinct >= 0.95 * rows);
  const hint = nearly
    ? ` ${nearly.name} is empty or repeated in only ${plural(rows - nearly.distinct, "row")}: if those are corrections, make it the key.`
    : "";
  return `${name}: no key was found, so every row counts, and a corrected one will not replace the old one.${hint}`;
}

function sourceDoubts(entity: Entity): string[] {
  const { name, columns, references } = entity;
  return [
    keyDoubt(entity),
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
  const { table, date, otherDates, numbers } = fact;
  const shown = [...fact.dimensions, ...fact.counted];
  const others = otherDates.length > 0 ? `, not by ${otherDates.map(({ name }) => name).join(" or ")}` : "";
  const listed = (averaged: boolean, verb: string): string[] => {
    const names = numbers.filter((field) => isAveraged(field, fact) === averaged).map(({ name }) => name);
    return names.length > 0 ? [`${table} ${verb} ${names.join(", ")}.`] : [];
  };
  return [
    date ? `${table} is dated by ${date.entity.name}.${date.column.name}${others}.` : `${table} has no date.`,
    ...listed(false, "adds up"),
    ...listed(true, "averages"),
    ...(shown.length > 0
      ? [`${table} gives every reader each row's ${shown.map(({ name }) => name).join(", ")}.`]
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
