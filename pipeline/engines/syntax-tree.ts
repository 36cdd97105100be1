import { literal } from "../../lib/sql-text";
import type { Session } from "./duckdb-session";
import { firstRow } from "./engine";

/** The parts of DuckDB's syntax tree that are read here. */
export interface Expression {
  class: string;
  type?: string;
  alias?: string;
  column_names?: string[];
  function_name?: string;
  children?: Expression[];
  child?: Expression;
  cast_type?: { id: string };
  value?: { value?: unknown };
  partitions?: Expression[];
  left?: Expression;
  right?: Expression;
  case_checks?: { when_expr: Expression; then_expr: Expression }[];
  else_expr?: Expression;
  subquery?: { node: QueryNode };
  subquery_type?: string;
  /** The rest are those of a star. */
  relation_name?: string;
  columns?: boolean;
  exclude_list?: string[];
  qualified_exclude_list?: { table?: string; column: string }[];
  replace_list?: { key: string; value: Expression }[];
  rename_list?: { key: { column: string }; value: string }[];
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
  condition?: Expression;
  using_columns?: string[];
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
  /** The next three are those of a set operation. */
  setop_type?: string;
  left?: QueryNode;
  right?: QueryNode;
  sample?: object;
}

/** Undefined for SQL that DuckDB cannot parse. */
export async function parseSelect(
  session: Pick<Session, "rows">,
  sql: string,
): Promise<QueryNode | undefined> {
  const { tree } = await firstRow(
    session,
    `SELECT json_serialize_sql(${literal(sql)}, skip_null := true) AS tree`,
  );
  return JSON.parse(tree ?? "{}").statements?.[0]?.node;
}
