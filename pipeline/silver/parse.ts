import type { ColumnType } from "../domain/domain-schema";

export function sqlTypeOf(type: ColumnType, moneyScale: number): string {
  const types: Partial<Record<ColumnType, string>> = {
    money: `DECIMAL(18,${moneyScale})`,
    number: "DOUBLE",
    integer: "BIGINT",
    date: "DATE",
    timestamp: "TIMESTAMP",
    boolean: "BOOLEAN",
  };
  return types[type] ?? "VARCHAR";
}

/** A cell without stray spaces, and null when it is empty. */
export function cleanSql(cell: string): string {
  return `nullif(trim(regex_replace(${cell}, '\\s+', ' ')), '')`;
}

/** The value of a cleaned cell, or null when it cannot be read. */
export function parseSql(cell: string, type: ColumnType, moneyScale: number): string {
  if (type === "email") return `lower(replace(${cell}, ' ', ''))`;
  return `try_cast(${cell} AS ${sqlTypeOf(type, moneyScale)})`;
}
