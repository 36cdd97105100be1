import type { Scalar } from "./scalar";

/**
 * Gives out the names of a statement's columns. All differ, so a subquery can read those of any
 * query around it.
 */
export interface Names {
  next(): string;
  /** Notes what a column is computed from. */
  define(name: string, sql: string): void;
  /** Whether some SQL depends on the data of other rows, and not only on members and dates. */
  readsData(sql: string): boolean;
}

const NAME = /\b_v\d+\b/g;
/** Longer SQL is given a name before it is used twice. */
const SHORT = 120;
/** A constant stays in sight for longer: a sum times a constant is still known to add up. */
const SHORT_CONSTANT = 2000;

/** Whether some SQL gives the same wherever it stands, and cannot fail. */
export function standsAlone(sql: string): boolean {
  const defined = new Set(sql.match(/(?<= AS )_v\d+\b/g));
  return !sql.includes("error(") && (sql.match(NAME) ?? []).every((name) => defined.has(name));
}

export function isConstant({ sql }: Scalar): boolean {
  return !/_v\d/.test(sql);
}

export function createNames(): Names {
  let count = 0;
  const ofData = new Set<string>();
  const readsData = (sql: string): boolean =>
    sql.includes("SELECT") || (sql.match(NAME) ?? []).some((name) => ofData.has(name));
  return {
    next: () => `_v${++count}`,
    define: (name, sql) => readsData(sql) && ofData.add(name),
    readsData,
  };
}

/**
 * The rows for which an expression is computed all at once: a query's cells, or those of an
 * iterator.
 */
export interface Frame {
  /** Adds a column, and gives its name. */
  add(sql: string): string;
  /** A value that can be used several times, and is computed once. */
  share(value: Scalar): Scalar;
  /**
   * Drops the rows that fail a condition, which may use window functions if `clause` is QUALIFY.
   */
  keep(condition: string, clause?: "WHERE" | "QUALIFY"): void;
  /** Whether nothing has been added to it. */
  isBare(): boolean;
  /** For FROM. Ask last, since the rows get their columns as those are read. */
  sql(from?: string): string;
  /** The measures that have been computed for it. */
  known: Map<unknown, Map<string, Scalar>>;
}

interface Layer {
  columns: Map<string, string>;
  filter?: string;
}

export function createFrame(names: Names, rows: () => string): Frame {
  const layers: Layer[] = [];

  function add(sql: string): string {
    const name = names.next();
    names.define(name, sql);
    const top = layers.at(-1);
    const isIndependent =
      top && !top.filter && !(sql.match(NAME) ?? []).some((used) => top.columns.has(used));
    if (isIndependent) top.columns.set(name, sql);
    else layers.push({ columns: new Map([[name, sql]]) });
    return name;
  }

  function wrap(inner: string, { columns, filter = "" }: Layer): string {
    const list = ["*", ...[...columns].map(([name, sql]) => `${sql} AS ${name}`)];
    return `(SELECT ${list.join(", ")} FROM ${inner}${filter})`;
  }

  return {
    add,
    share(value) {
      const isShort = value.sql.length <= (isConstant(value) ? SHORT_CONSTANT : SHORT);
      // An error must stay inside the IF that guards it.
      return isShort || value.sql.includes("error(") ? value : { ...value, sql: add(value.sql) };
    },
    keep: (condition, clause = "WHERE") =>
      layers.push({ columns: new Map(), filter: ` ${clause} ${condition}` }),
    isBare: () => layers.length === 0,
    sql: (from = rows()) => layers.reduce(wrap, from),
    known: new Map(),
  };
}
