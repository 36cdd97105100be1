// A compiled query as plain data, for the executor that needs no database. It holds the same routes
// as the query's SQL.
import type { DateRange, TimeGrain } from "../calendar";
import type { CalendarPart } from "../calendar-parts";
import type { Value } from "../selection";
import type { Field } from "./report";

/** Where a field is stored: in the table that is read, or in one that it joins by a key. */
export interface ColumnPlace {
  field: Field;
  name: string;
  join?: { table: string; key: string };
}

/** A column as a dimension's members. With none of the three, each value is one. */
export interface Grouping {
  column: ColumnPlace;
  grain?: TimeGrain;
  part?: CalendarPart;
  bin?: number;
}

export type Check =
  | { kind: "members"; values: Value[] }
  | { kind: "dates"; ranges: DateRange[]; takesBlank: boolean }
  | { kind: "numbers"; min: number; max: number }
  | { kind: "bits"; mask: bigint }
  | { kind: "text"; text: string; isWhole: boolean };

export type Test = Check & { of: Grouping; isNegated?: boolean };

/**
 * What a row gives to an aggregate: its number, 1 if it is filled, or its member. Without a column
 * it gives 1.
 */
export interface Input {
  column?: ColumnPlace;
  as: "number" | "filled" | "member";
}

export interface Source {
  files: string[];
  /** A row is selected if it passes one test of each list. */
  conditions: Test[][];
  groups: Grouping[];
  inputs: Input[];
}

export type Reduction = "sum" | "min" | "max" | "median" | "distinct";

/** One for each input, under the name of its aggregate. */
export interface Output {
  name: string;
  reduction: Reduction;
}

/** The selected rows of some sources, aggregated by their groups. */
export interface Aggregation {
  sources: Source[];
  outputs: Output[];
}

export type ArrayPass =
  | { way: "rows"; rows: Aggregation }
  | {
      way: "entities";
      /** Its last group is the join key. */
      rows: Aggregation;
      /** Set where each of the query's groups is one entity. */
      groups?: Grouping[];
      /** What is read of each entity. */
      inputs: Input[];
      outputs: Output[];
      /** The sum by which the entities are cut to the query's page. */
      pageBy?: { name: string; isDescending: boolean };
    }
  | {
      way: "last";
      /** The last group of both is the date. */
      rows: Aggregation;
      periods: Aggregation;
      /** For each group of `periods`, its position among those of `rows`. */
      positions: number[];
      /** Later dates are strays. */
      end: string;
    };

/** Arithmetic on aggregates, in which null is blank. Without a scale, a result is a double. */
export type Term =
  | { kind: "aggregate"; name: string }
  | { kind: "number"; text: string; scale?: number }
  | { kind: "blank" }
  | { kind: "cast"; of: Term; scale?: number }
  | { kind: "blank as zero" | "zero as blank"; of: Term }
  /** In a sum or a difference a blank counts as zero, unless both sides are blank. */
  | { kind: "+" | "-" | "*" | "/"; sides: [Term, Term]; scale?: number };

/** Blanks come last, whatever the direction. */
export interface OrderTerm {
  name: string;
  isDescending: boolean;
  isBySize?: boolean;
  /** The members in their order, where the engine would sort them otherwise. */
  members?: string[];
}

export interface ArrayPlan {
  by: string[];
  passes: ArrayPass[];
  figures: [name: string, term: Term][];
  /** If set, a cell is kept only where one of these is not blank. */
  presence?: Term[];
  order: OrderTerm[];
  page?: { offset: number; limit: number };
}
