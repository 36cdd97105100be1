import { literal } from "../../../lib/sql-text";
import type { Session } from "../../engines/duckdb-session";
import { firstRow } from "../../engines/engine";

/** The parts of DuckDB's syntax tree that are read here. */
export interface Expression {
  class: string;
  alias?: string;
  column_names?: string[];
  function_name?: string;
  children?: Expression[];
  child?: Expression;
  cast_type?: { id: string };
  value?: { value?: unknown };
  partitions?: Expression[];
  /** The rest are those of a star. */
  relation_name?: string;
  columns?: boolean;
  exclude_list?: string[];
  qualified_exclude_list?: unknown[];
  replace_list?: { key: string }[];
  rename_list?: unknown[];
}

export interface FromClause {
  type: string;
  alias?: string;
  sample?: object;
  schema_name?: string;
  table_name?: string;
  column_name_alias?: string[];
  subquery?: { node: QueryNode };
  left?: FromClause;
  right?: FromClause;
  join_type?: string;
  ref_type?: string;
}

export interface CommonTable {
  aliases: string[];
  query: { node: QueryNode };
}

export interface QueryNode {
  type: string;
  modifiers: { type: string; distinct_on_targets?: unknown[] }[];
  cte_map: { map: { key: string; value: CommonTable }[] };
  select_list?: Expression[];
  from_table?: FromClause;
  group_sets?: unknown[];
  qualify?: Expression;
  sample?: object;
}

/** Undefined for SQL that DuckDB cannot parse. */
export async function parseSelect(session: Pick<Session, "rows">, sql: string): Promise<QueryNode | undefined> {
  const { tree } = await firstRow(session, `SELECT json_serialize_sql(${literal(sql)}, skip_null := true) AS tree`);
  return JSON.parse(tree ?? "{}").statements?.[0]?.node;
}
