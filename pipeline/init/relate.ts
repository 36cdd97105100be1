import { identifier } from "../../lib/sql-text";
import { countRows, type Engine, firstRow } from "../engines/engine";
import { columnList } from "../engines/sql";
import type { ColumnProfile, TableProfile } from "./profile";

export interface Relationship {
  column: ColumnProfile;
  to: Entity;
  /** The share of the column's values that the other table has. */
  found: number;
}

export interface Entity extends TableProfile {
  /** Empty when nothing identifies a row. */
  key: ColumnProfile[];
  /** The rows that are taken for exact copies of another. */
  repeats: number;
  /** Each leads to at most one row, so following them never multiplies rows. */
  references: Relationship[];
}

const KEY_TYPES = ["id", "integer", "text", "label", "country"];
const COLUMNS_TRIED = 4;

const MOST_REPEATS = 0.02;

/** A few copies are an export's slip. Many are a table in which the same thing happens again and again. */
async function countRepeats(engine: Engine, { rows, held }: TableProfile): Promise<number> {
  const repeats = rows - (await countRows(engine, `(SELECT DISTINCT * FROM ${held})`));
  return repeats <= MOST_REPEATS * rows ? repeats : 0;
}

/** A key decides which rows replace each other in later loads, so one that is unique by luck must not pass. */
async function findKey(
  engine: Engine,
  { columns, rows, held }: TableProfile,
  repeats: number,
): Promise<ColumnProfile[]> {
  const complete = columns.filter(
    ({ type, filled, map }) => KEY_TYPES.includes(type) && filled === rows && !(map && type === "id"),
  );
  const ids = complete.filter(({ type }) => type === "id").slice(0, COLUMNS_TRIED);
  const isLookup = columns.every(({ type }) => KEY_TYPES.includes(type)) && columns[0]?.type !== "integer";
  const singles = [
    ...ids.filter((id) => columns.indexOf(id) < 2 || id === ids[0]),
    ...complete.filter((column) => isLookup && column === columns[0]),
  ];
  const single = singles.find(({ distinct }) => distinct === rows - repeats);
  if (single) return [single];
  const [first] = ids;
  const counters = complete.filter(({ name, type }) => type === "integer" && /line|seq|item|position/.test(name));
  for (const second of first ? [...counters, ...ids.slice(1, 2)] : []) {
    const pair = [first as ColumnProfile, second];
    const names = columnList(pair.map(({ name }) => name));
    const { kinds } = await firstRow(engine, `SELECT count(DISTINCT (${names})) AS kinds FROM ${held}`);
    if (Number(kinds) === rows - repeats) return pair;
  }
  return [];
}

export function singular(name: string): string {
  return name.replace(/ies$/, "y").replace(/(?<=ss|x|ch|sh)es$|(?<!s)s$/, "");
}

/** Small numbers overlap by chance, so the names must agree as well as the values. */
function isNamedAfter(column: string, table: string, key: string): boolean {
  const isGeneric = ["id", "code", "key", "name"].includes(key);
  const bare = column.replace(/_(id|code|key|no|number)$/, "");
  return (!isGeneric && `_${column}`.endsWith(`_${key}`)) || `_${bare}`.endsWith(`_${singular(table)}`);
}

async function findReferences(engine: Engine, entity: Entity, all: Entity[]): Promise<Relationship[]> {
  const references: Relationship[] = [];
  for (const column of entity.columns.filter(({ type, filled }) => KEY_TYPES.includes(type) && filled > 0)) {
    for (const to of all) {
      const [key, second] = to.key;
      if (to === entity || !key || second || !isNamedAfter(column.name, to.name, key.name)) continue;
      // Of two tables with one key, only the one that is not named after it points to the other.
      const isOwnKey = entity.key.length === 1 && entity.key[0] === column;
      if (isOwnKey && !column.name.startsWith(singular(to.name))) continue;
      const cell = identifier(column.name);
      const { matched } = await firstRow(
        engine,
        `SELECT count(*) AS matched FROM ${entity.held} WHERE ${cell} IN (SELECT ${identifier(key.name)} FROM ${to.held})`,
      );
      const found = Number(matched) / column.filled;
      if (found < 0.8) continue;
      references.push({ column, to, found });
      break;
    }
  }
  return references;
}

/** Finds each table's key, and the columns that point to another table's. */
export async function relate(engine: Engine, tables: TableProfile[]): Promise<Entity[]> {
  const entities: Entity[] = [];
  for (const table of tables) {
    const repeats = await countRepeats(engine, table);
    entities.push({ ...table, key: await findKey(engine, table, repeats), repeats, references: [] });
  }
  for (const entity of entities) entity.references = await findReferences(engine, entity, entities);
  // Both ends must be cleaned alike to meet, and a key must stay exactly as written.
  for (const { column, to } of entities.flatMap(({ references }) => references)) {
    const key = to.key[0] as ColumnProfile;
    key.type = key.type === "country" ? "country" : "id";
    column.type = key.type;
  }
  return entities;
}
