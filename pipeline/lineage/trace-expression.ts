import type { Expression, QueryNode } from "../engines/syntax-tree";
import { combined, findColumn, type Origin, type Relation } from "./relation";

/** What an expression can see. */
export interface Surroundings {
  /** Innermost first. */
  relations: Relation[];
  aggregates: Set<string>;
  traceQuery(node: QueryNode, relations: Relation[]): Relation;
}

/**
 * Functions that pass on the whole of a value, or of their first. A part, a count, a sum or a hash
 * is no copy.
 */
const COPIES_ANY =
  /^(\|\||concat(_ws)?|format(_string)?|printf|if(null)?|nvl2?|greatest|least|struct_pack|row|list_(value|pack)|array_value|json_(object|array)|map|unnest)$/;
const COPIES_FIRST =
  /^(upper|lower|[ul]case|initcap|[lr]?trim|[lr]pad|reverse|repeat|replace|regexp?_replace|translate|strip_accents|nfc_normalize|nullif|to_json|strftime|date_format|(to_)?(hex|base64)|encode|abs|min|max|first|last|arbitrary|any_value|mode|arg_?m(in|ax)(_null)?|m(in|ax)_by|string_agg|listagg|group_concat|list|array_agg|collect_(list|set)|list_(sort|distinct|extract|aggregate|transform)|array_(to_string|join)|lag|lead|(first|last|nth)_value|struct_extract)$/;

/** The expressions right below one, wherever the tree keeps them. */
function childrenOf(node: object): Expression[] {
  return Object.entries(node).flatMap(([key, value]) => {
    if (key === "subquery" || typeof value !== "object" || value === null) return [];
    return "class" in value ? [value as Expression] : childrenOf(value);
  });
}

/** Those whose value may come out as it went in. */
function copiedChildren(expression: Expression): Expression[] {
  const { function_name = "", children = [], case_checks = [], else_expr, type } = expression;
  if (expression.class === "CASE")
    return [...case_checks.map(({ then_expr }) => then_expr), else_expr ?? []].flat();
  if (["CAST", "COLLATE"].includes(expression.class)) return childrenOf(expression);
  if (/^(OPERATOR_(COALESCE|TRY|UNPACK)|ARRAY_CONSTRUCTOR|STRUCT_EXTRACT)$/.test(type ?? ""))
    return children;
  // To two decimals or more, an amount is all there.
  if (function_name === "round")
    return Number(children[1]?.value?.value) >= 2 ? children.slice(0, 1) : [];
  if (function_name === "if") return children.slice(1);
  if (COPIES_ANY.test(function_name)) return children;
  return COPIES_FIRST.test(function_name) ? children.slice(0, 1) : [];
}

function traceReference(names: string[], { relations }: Surroundings): Origin<symbol> {
  for (const relation of relations) {
    const column = findColumn(relation, names) ?? findColumn(relation, names.slice(0, -1));
    if (column) return column;
    // A table's alias stands for its whole row.
    const row = relation.columns.filter(({ table }) => table === names.join(".").toLowerCase());
    if (row.length > 0) return combined(row);
  }
  return combined(relations.flatMap(({ unlisted }) => unlisted ?? []));
}

/** The id of the column that an expression merely names. */
export function idOf({ column_names }: Expression, relations: Relation[]): symbol | undefined {
  return (
    column_names &&
    relations.map((relation) => findColumn(relation, column_names)).find(Boolean)?.id
  );
}

export function traceExpression(
  expression: Expression,
  surroundings: Surroundings,
): Origin<symbol> {
  const { column_names, subquery, partitions = [], function_name = "" } = expression;
  const { relations, aggregates } = surroundings;
  if (column_names) {
    const column = traceReference(column_names, surroundings);
    return { ...combined([column]), follows: column.follows };
  }
  if (expression.class === "STAR") return combined(relations[0]?.columns ?? []);
  if (subquery) {
    const { columns, unlisted = {} } = surroundings.traceQuery(subquery.node, relations);
    const isPrivate =
      expression.subquery_type === "SCALAR" && combined([...columns, unlisted]).isPrivate;
    return { isPrivate, isPooled: true, scope: [] };
  }
  const copied = copiedChildren(expression);
  const parts = childrenOf(expression).map((child): Origin<symbol> => {
    const origin = traceExpression(child, surroundings);
    // What a window is partitioned by picks its rows, and adds nothing to its value.
    if (partitions.includes(child) && !origin.isPooled) return {};
    return { ...origin, isPrivate: origin.isPrivate && copied.includes(child) };
  });
  if (expression.class === "WINDOW")
    return combined([
      ...parts,
      { isPooled: true, scope: partitions.flatMap((key) => idOf(key, relations) ?? []) },
    ]);
  return combined([...parts, { isPooled: aggregates.has(function_name) }]);
}
