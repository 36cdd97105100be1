import { identifier } from "../../../lib/sql-text";
import { type Cell, type CellType, cell, expect, LeftOut, type Value } from "./values";

export const SQL_TYPES: Record<CellType, string> = {
  text: "VARCHAR",
  integer: "BIGINT",
  number: "DOUBLE",
  money: "DECIMAL(18,4)",
  date: "DATE",
  timestamp: "TIMESTAMP",
  boolean: "BOOLEAN",
};

const TYPE_NAMES: [RegExp, CellType][] = [
  [/^(text|Text\.Type)$/, "text"],
  [/^Int\d+\.Type$/, "integer"],
  [/^(number|(Number|Double|Decimal|Percentage)\.Type)$/, "number"],
  [/^Currency\.Type$/, "money"],
  [/^(date|Date\.Type)$/, "date"],
  [/^(datetime|DateTime\.Type)$/, "timestamp"],
  [/^(logical|Logical\.Type)$/, "boolean"],
];

export function typeNamed(name: string): CellType | undefined {
  return TYPE_NAMES.find(([pattern]) => pattern.test(name))?.[1];
}

export function isNumeric(type: Cell["type"]): boolean {
  return type === "integer" || type === "number" || type === "money";
}

export function isTemporal(type: Cell["type"]): boolean {
  return type === "date" || type === "timestamp";
}

/** Power Query rounds a half to the even neighbour. */
export function roundedSql(sql: string, places = 0): string {
  return `round_even(${sql}, ${places})`;
}

/** Text that a step has changed is no longer seen by the reader that knows each country's numbers and dates. */
function parsedSql(sql: string, type: CellType, decimalMark: string): string {
  if (!isNumeric(type)) throw new LeftOut(`it makes a ${type} of a text that an earlier step has changed`);
  const plain = `replace(replace(${sql}, '${decimalMark === "." ? "," : "."}', ''), ',', '.')`;
  const number = `TRY_CAST(${plain} AS ${SQL_TYPES[type === "money" ? type : "number"]})`;
  return type === "integer" ? `TRY_CAST(${roundedSql(number)} AS BIGINT)` : number;
}

function cast(value: Cell, type: CellType, decimalMark: string): Cell {
  const { sql, type: from } = value;
  if (from === type) return value;
  const plain = (inner: string): Cell => cell(`CAST(${inner} AS ${SQL_TYPES[type]})`, type);
  if (from === undefined || (isTemporal(from) && isTemporal(type))) return plain(sql);
  if (from === "text") return cell(parsedSql(sql, type, decimalMark), type);
  if (type === "text" && (from === "integer" || from === "boolean")) return plain(sql);
  if (type === "text" && isNumeric(from) && decimalMark === ".")
    return cell(`regex_replace(CAST(CAST(${sql} AS DOUBLE) AS VARCHAR), '[.]0$', '')`, type);
  if (isNumeric(type) && (from === "days" || from === "boolean" || from === "integer")) return plain(sql);
  if (isNumeric(type) && isNumeric(from)) return plain(type === "integer" ? roundedSql(sql) : sql);
  throw new LeftOut(`it makes a ${type} of a ${from}`);
}

/** A value that is about to be computed with. If it is a file's column, this fixes the type that it is read as. */
export function settled(value: Value | undefined, hint: Cell["type"] = "text", decimalMark = "."): Cell {
  const given = expect(value, "cell");
  const { column } = given;
  if (!column) return given;
  const wanted = (given.type ?? (column.isFromCsv || hint === "days" ? "text" : hint)) as CellType;
  column.type ??= wanted;
  const isNeverNull = column.type === "text" && column.isFromCsv;
  const sql = isNeverNull ? `coalesce(${identifier(column.name)}, '')` : identifier(column.name);
  return cast({ ...cell(sql, column.type), isNeverNull }, wanted, decimalMark);
}

export function converted(value: Value | undefined, type: CellType, decimalMark: string): Cell {
  const given = expect(value, "cell");
  const losesNothing = [undefined, "text", type].includes(given.type) || (given.type === "number" && type === "money");
  if (given.column && losesNothing) return { ...given, type };
  return cast(settled(given, type, decimalMark), type, decimalMark);
}
