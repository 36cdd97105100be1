import { identifier } from "../../lib/sql-text";
import { slug } from "../../lib/text";
import { currencyColumn } from "./currency";
import { PERSONAL } from "./guess-type";
import type { FactPlan, Field } from "./plan";
import { type ColumnProfile, freeName } from "./profile";
import type { Entity } from "./relate";
import { inline } from "./yaml-text";

function columnLine({ name, header, type, doubt, isEverywhere }: ColumnProfile): string {
  const isRenamed = slug(header).replaceAll("_", "") !== name.replaceAll("_", "");
  // An amount that a later file lacks must stop the build, not count as nothing.
  const details = {
    ...(type === "money" && isEverywhere && { required: true }),
    ...(isRenamed && { aliases: [header] }),
    ...(PERSONAL.test(name) && { private: true }),
  };
  const spec = Object.keys(details).length > 0 ? inline({ type, ...details }) : type;
  return `      ${inline(name)}: ${spec}${doubt ? ` # Check: it ${doubt}.` : ""}`;
}

function sourceLines({ name, fileName, key, columns, references }: Entity, currency: string): string[] {
  const rowId = freeName(
    "row_id",
    columns.map((column) => column.name),
  );
  const checks = references.map(({ column, to }) => {
    const relationship = { column: column.name, to: `${to.name}.${to.key[0]?.name}` };
    return `      - ${inline({ relationship, severity: "warning" })}`;
  });
  for (const column of columns.filter(({ type }) => type === "country")) {
    const [country, code] = [identifier(column.name), identifier(`${column.name}_code`)];
    const sql = `SELECT ${country} FROM silver.${name} WHERE ${country} IS NOT NULL AND ${code} IS NULL`;
    checks.push(`      - ${inline({ name: `Every ${column.name} is a known country`, sql, severity: "warning" })}`);
  }
  const marked = currencyColumn(columns);
  if (marked) {
    const sql = `SELECT DISTINCT ${identifier(marked.name)} FROM silver.${name} WHERE ${identifier(marked.name)} <> '${currency}'`;
    checks.push(`      - ${inline({ name: `Every amount is in ${currency}`, sql, severity: "warning" })}`);
  }
  return [
    `  ${inline(name)}:`,
    ...(fileName === name ? [] : [`    files: ${inline([fileName])}`]),
    ...(key.length > 0
      ? [`    key: ${inline(key.map((column) => column.name))}`, "    columns:"]
      : [
          "    # No column identifies a row, so each row is known by its content.",
          `    key: ${rowId}`,
          "    columns:",
          `      ${rowId}: { type: id, required: false }`,
        ]),
    ...columns.map(columnLine),
    ...(checks.length > 0 ? ["    checks:", ...checks] : []),
  ];
}

export function domainYaml(title: string, currency: string, entities: Entity[]): string {
  return [
    `title: ${inline(title)}`,
    `currency: ${currency}`,
    "",
    "# One source for each kind of file. A later row with the same key replaces the earlier one.",
    "sources:",
    entities.map((entity) => sourceLines(entity, currency).join("\n")).join("\n\n"),
  ].join("\n");
}

/** One wide row for each source row. A table that is joined but lacks the row gives "Unknown". */
export function factSql({ entity, joins, date, otherDates, numbers, dimensions, counted }: FactPlan): string {
  const of = (owner: Entity, column: ColumnProfile): string => `${identifier(owner.name)}.${identifier(column.name)}`;
  const named = (sql: string, { name }: Field): string => `${sql} AS ${identifier(name)}`;
  const plain = (field: Field): string => {
    const sql = of(field.entity, field.column);
    return field.name === field.column.name ? sql : named(sql, field);
  };
  const member = (field: Field): string => {
    const [value, key] = [of(field.entity, field.column), field.entity.key[0] as ColumnProfile];
    const text =
      field.column.type === "boolean" ? `CASE WHEN ${value} THEN 'Yes' WHEN NOT ${value} THEN 'No' END` : value;
    if (field.entity === entity) return text === value ? plain(field) : named(text, field);
    return named(`CASE WHEN ${of(field.entity, key)} IS NULL THEN 'Unknown' ELSE ${text} END`, field);
  };
  const columns = [
    ...(date ? [date, ...otherDates] : []).map((day) => named(`CAST(${of(day.entity, day.column)} AS DATE)`, day)),
    ...counted.map(plain),
    ...dimensions.map(member),
    ...numbers.map(plain),
  ];
  const from = (source: Entity): string => `silver.${source.name} AS ${identifier(source.name)}`;
  return [
    `-- One row for each row of ${entity.name}. Add a column here to use it in report.yml.`,
    "SELECT",
    (columns.length > 0 ? columns : [`${identifier(entity.name)}._row`]).map((sql) => `  ${sql}`).join(",\n"),
    `FROM ${from(entity)}`,
    ...joins.map(
      (join) =>
        `LEFT JOIN ${from(join.to)} ON ${of(join.to, join.to.key[0] as ColumnProfile)} = ${of(join.from, join.column)}`,
    ),
  ].join("\n");
}

export function factYaml({ entity, numbers }: FactPlan): string {
  const amounts = numbers
    .filter(({ column }) => column.type === "money")
    .map(({ name, column }) => [name, identifier(column.name)]);
  return [
    "# The build fails if a join loses or doubles a row or an amount.",
    "reconciles:",
    `  with: silver.${entity.name}`,
    ...(amounts.length > 0 ? [`  amounts: ${inline(Object.fromEntries(amounts))}`] : []),
  ].join("\n");
}
