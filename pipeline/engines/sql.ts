import { identifier } from "../../lib/sql-text";
import { type Column, hasColumn } from "./engine";

/** `silver.order` as SQL: table names may be keywords. */
export function tableSql(name: string): string {
  const [schema, table = ""] = name.split(".");
  return `${schema}.${identifier(table)}`;
}

export function columnList(names: readonly string[], alias?: string): string {
  return names.map((name) => (alias ? `${alias}.${identifier(name)}` : identifier(name))).join(", ");
}

/** Selects the wanted columns, with nulls for those that are not present. */
export function alignedColumns(wanted: readonly Column[], present: readonly Column[]): string {
  return wanted
    .map(
      ({ name, type }) =>
        `CAST(${hasColumn(present, name) ? identifier(name) : "NULL"} AS ${type}) AS ${identifier(name)}`,
    )
    .join(", ");
}

export function sameValues(left: string, right: string, names: readonly string[], operator = "="): string {
  return names.map((name) => `${left}.${identifier(name)} ${operator} ${right}.${identifier(name)}`).join(" AND ");
}

/** One text for a row's values, in which null differs from every value. */
export function contentSql(values: readonly string[]): string {
  return `concat_ws(chr(31), ${values.map((value) => `coalesce(CAST(${value} AS VARCHAR), chr(30))`).join(", ")})`;
}

const STORED_AS: Record<string, string> = {
  HUGEINT: "BIGINT",
  UBIGINT: "BIGINT",
  UINTEGER: "BIGINT",
  USMALLINT: "INTEGER",
  UTINYINT: "INTEGER",
  "TIMESTAMP WITH TIME ZONE": "TIMESTAMP",
};

/** The nearest type that Parquet, Delta Lake and Spark all have. */
export function storedType(type: string): string {
  const isPortable = /^(VARCHAR|BOOLEAN|DATE|TIMESTAMP|DOUBLE|FLOAT|(TINY|SMALL|BIG)INT|INTEGER|DECIMAL\(.*\))$/.test(
    type,
  );
  return isPortable ? type : (STORED_AS[type] ?? "VARCHAR");
}
