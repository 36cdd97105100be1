import type { DateRange, TimeGrain } from "../calendar";
import type { Query } from "../model/query";
import type { Aggregate, Field, Report } from "../model/report";
import type { Pass } from "../passes/passes";
import type { Change, Context, Range, Read } from "./context";
import type { Frame, Names } from "./frame";
import type { Node } from "./parse";
import type { Scalar } from "./scalar";
import type { Place } from "./tokens";

/** What a whole statement's formulas share. */
export interface Statement {
  /** With a dimension for each column that has been read, under that column's name. */
  report: Report;
  names: Names;
  /** Absent where no fact has a date. */
  calendar?: DateRange;
  today: string;
  /** The dimensions that only restate a fact's date, and the last of its dates that is no stray. */
  restating(fact: string): string[];
  lastDay(fact: string): string;
  /** The query's own filters and cells. */
  root: Context;
  /** Those that ALLSELECTED brings back. */
  selected: Context;
  /** A column of the query's cells, if a pass under its own filters can give the aggregate. */
  plain(aggregate: Aggregate): string | undefined;
  /** SQL for a query's groups with a pass's aggregates. */
  scan(pass: Pass, query: Query): string;
  passesFor(aggregates: Aggregate[], by: string[]): Pass[];
  /** SQL for a table's single rows, with the query's `by` as columns. */
  rows(table: string, query: Query): string;
  used: { fields: Set<Field>; tables: Set<string>; aggregates: Aggregate[]; steps: number };
  /** Columns that no formula may name. */
  hidden: Field[];
}

/** The rows of a table while they are gone through. */
export interface Cursor {
  frame: Frame;
  read: Read;
  /**
   * For FROM: some aggregates of groups of the rows. Absent, or undefined, where the rows must stay
   * single.
   */
  preaggregate?(aggregated: string[]): string | undefined;
}

export interface Table {
  kind: "table";
  home: string;
  /** Absent if it has whole rows of its home. */
  fields?: Field[];
  /** Gives its rows anew for each use. */
  open(): Cursor;
  /** The test for being one of its rows, where that needs no list of them. */
  holds?(read: Read): string;
  /** The query's own filters that all its rows have passed. */
  tags: string[];
  /** For the calendar: it has whole periods of this kind. */
  grain?: TimeGrain;
  range?: Range;
  /** For a fact's rows: the date that relates them to the calendar, if not the usual one. */
  through?: Field;
  /** It is a range of one date at most. */
  isOneDate?: boolean;
  /** As a filter, it narrows the filters on its columns, and does not replace them. */
  keepsFilters?: boolean;
}

/** DAX's row context. */
export interface Row {
  table: Pick<Table, "home" | "fields">;
  read: Read;
  /** The filters that it turns into. */
  transition(place: Place): Change;
}

export interface List {
  kind: "list";
  items: Scalar[];
}

export type Value = Scalar | Table | List;

/** All that an expression is evaluated in. */
export interface Scope {
  statement: Statement;
  frame: Frame;
  context: Context;
  /** Innermost last. */
  rows: Row[];
  /** The tables that are being iterated, whose rows ALLSELECTED brings back. */
  iterated: Table[];
  variables: Map<string, Value>;
  /** The measures that are being evaluated. */
  trail: string[];
  functions: Record<string, Definition>;
  evaluate(node: Node, scope: Scope): Value;
  /** A call of a known function with as many arguments as it takes. */
  checked(call: Call): Call;
}

export type Call = Extract<Node, { kind: "call" }>;

/** One function of the language. */
export interface Definition {
  /** As the editor shows them. Those in square brackets may be left out, and … repeats. */
  parameters: string;
  about: string;
  givesTable?: boolean;
  apply?(args: Node[], scope: Scope, call: Call): Value;
  /** What it does as an argument of CALCULATE, if that is more than to be a table. */
  modify?(args: Node[], scope: Scope, call: Call): (context: Context) => Context;
}
