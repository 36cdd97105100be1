import { entry, mapValues, unique } from "../../lib/collections";
import { aggregatesOf, columnOf, type Dimension, type Field, type Report, tableOf } from "../../lib/model/report";
import { type Domain, privateColumns } from "../domain/domain";
import type { YamlPath } from "../domain/yaml-file";
import { suggest } from "../errors";
import type { Tables } from "../warehouse/build-record";

interface Use {
  field: Field;
  path: YamlPath;
  /** What the column's SQL type must match, and how to say so. */
  needs?: [RegExp, string];
}

const NUMBER: Use["needs"] = [/^(DECIMAL|DOUBLE|FLOAT|\w*INT)/, "a number"];

function usesOf(report: Report): Use[] {
  return [
    ...Object.entries(report.facts).flatMap(([name, { date, joins }]): Use[] => [
      ...(date ? [{ field: date, path: ["facts", name, "date"], needs: [/^DATE$/, "a DATE"] } satisfies Use] : []),
      ...Object.entries(joins).flatMap(([table, key]) =>
        [name, table].map((side) => ({ field: `${side}.${key}`, path: ["facts", name, "joins", table] })),
      ),
    ]),
    ...Object.entries(report.dimensions).flatMap(([name, { fields }]) =>
      fields.map((field) => ({ field, path: ["dimensions", name, "column"] })),
    ),
    ...Object.entries(report.measures).flatMap(([name, measure]) =>
      aggregatesOf(measure).flatMap(({ field, kind }) =>
        field
          ? { field, path: ["measures", name], needs: kind === "count" || kind === "distinct" ? undefined : NUMBER }
          : [],
      ),
    ),
  ];
}

/** The only columns that reach the site. */
export function publishedFields(report: Report): Field[] {
  return unique(usesOf(report).map(({ field }) => field));
}

/** A report whose dimensions know whether they hold dates or numbers, which have an order of their own. */
export function withColumnTypes(report: Report, gold: Tables): Report {
  const typeOf = (field: Field): Dimension["type"] => {
    const { columns } = entry(gold, `gold.${tableOf(field)}`);
    const type = columns.find(({ name }) => name === columnOf(field))?.type ?? "";
    if (/^(DATE|TIMESTAMP)/.test(type)) return "date";
    if (/^(\w*INT(EGER)?|DECIMAL\(\d+,0\))$/.test(type)) return "integer";
    return /^(DECIMAL|DOUBLE|FLOAT)/.test(type) ? "fraction" : undefined;
  };
  const dimensions = mapValues(report.dimensions, (dimension) => {
    const types = unique(dimension.fields.map(typeOf));
    return { ...dimension, type: types.length === 1 ? types[0] : undefined };
  });
  return { ...report, dimensions };
}

/** Checks the report's columns against the gold tables, now that they exist. */
export function checkFields(domain: Domain, gold: Tables): void {
  const { report, reportFile } = domain;
  const privateNames = privateColumns(domain);
  for (const { field, path, needs } of usesOf(report)) {
    const fail = (message: string): never => reportFile.fail(path, message);
    const [table, name] = [tableOf(field), columnOf(field)];
    const { columns } = entry(gold, `gold.${table}`);
    const names = columns.map((column) => column.name);
    const { type } =
      columns.find((column) => column.name === name) ??
      fail(`${table} has no column "${name}".${suggest(name, names)}`);
    if (needs && !needs[0].test(type))
      fail(`${field} is ${type}, but must be ${needs[1]}. Cast it in the model's SQL.`);
    if (privateNames.includes(name))
      fail(`${name} is private, and everything in a report can be downloaded by its readers.`);
  }
}
