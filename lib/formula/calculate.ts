import { scalarOf, tableOfNode, transitioned } from "./arguments";
import { CALENDAR, type Change, type Context, changed, type Filter } from "./context";
import { tableOfCondition } from "./filtered";
import type { Node } from "./parse";
import type { Scalar } from "./scalar";
import type { Scope, Table } from "./scope";
import { filtersOfTable } from "./table-filters";
import { FormulaError, type Place } from "./tokens";

/** A table, or a condition that stands for one. */
export function filterTableOf(node: Node, scope: Scope): Table {
  const isTable =
    node.kind === "name" ||
    node.kind === "variable" ||
    (node.kind === "call" && scope.functions[node.name]?.givesTable);
  const table = isTable ? tableOfNode(node, scope) : tableOfCondition(node, scope);
  if (table.holds || table.fields || !(table.home in scope.statement.report.facts)) return table;
  throw new FormulaError(
    "TOPN of a fact's own rows cannot be a filter. Take the TOPN of VALUES of a column that identifies them.",
    node,
  );
}

/** It is more than a plain aggregate, even where there happened to be no filter to lift. */
function recalculated(value: Scalar): Scalar {
  return {
    ...value,
    aggregate: undefined,
    parts: value.parts?.map(recalculated) as Scalar["parts"],
  };
}

/**
 * In DAX's order: the filters are worked out, rows become filters, ALL and its like lift theirs,
 * and the filters apply.
 */
export function calculate(
  expression: Node | undefined,
  args: Node[],
  scope: Scope,
  place: Place,
  more: Table[] = [],
): Scalar {
  const modifiers: ((context: Context) => Context)[] = [];
  const tables = [...more];
  for (const node of args) {
    const modify = node.kind === "call" && scope.functions[node.name]?.modify;
    if (modify) modifiers.push(modify(scope.checked(node).args, scope, node));
    else tables.push(filterTableOf(node, scope));
  }
  const changes: Change[] = tables.map((table) => filtersOfTable(scope.statement, table));
  const inner = transitioned(scope, place);
  const modified = modifiers.reduce((context, modify) => modify(context), inner.context);
  const context = changed(modified, changes);
  // DAX would keep only the rows whose two dates are the same, which nobody means.
  const isMixed = ({ table, impliedBy, through }: Filter): boolean =>
    table === CALENDAR && impliedBy !== undefined && through !== context.dates[impliedBy.table];
  if (context.filters.some(isMixed))
    throw new FormulaError(
      "A fact's rows cannot be a filter across USERELATIONSHIP. Filter by a condition on its columns.",
      place,
    );
  const value = scalarOf(expression, { ...inner, context });
  return args.length > 0 ? recalculated(value) : value;
}
