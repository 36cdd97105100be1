import type { TimeGrain } from "../calendar";
import type { Query } from "../model/query";
import { type Field, tableOf } from "../model/report";

export const CALENDAR = "calendar";
export const DATE = `${CALENDAR}.date`;

/**
 * Gives the SQL for a column of the rows being filtered. With a `grain`, any date of the same
 * period will do.
 */
export type Read = (field: Field, grain?: TimeGrain) => string;

/** Unbroken dates, as SQL. Both ends are null if there are none. */
export interface Range {
  from: string;
  to: string;
  /** The longest kind of period that each end is surely an edge of. */
  starts: TimeGrain;
  ends: TimeGrain;
}

export interface Filter {
  table: string;
  /** Absent if it picks whole rows of its table, and so outlasts the lifting of any one column. */
  fields?: Field[];
  /**
   * `host` is the table whose rows are tested: this filter's own, or a fact that is related to it.
   */
  test(read: Read, host: string): string;
  /** What is left of it on some of its table's columns. */
  narrow?(fields: Field[]): Filter;
  /** Where it does not hold for every table that reaches it. */
  appliesTo?(host: string): boolean;
  /** Testing it adds nothing where that one is tested too. */
  impliedBy?: Filter;
  /**
   * It keeps what some rows hold in some columns. Filters from the same rows keep only what occurs
   * together.
   */
  among?: { rows(fields: Field[], read: Read): string; fields(host: string): Field[] };
  /**
   * For the dates of a fact's rows: the date that related those to the calendar, if not the usual
   * one.
   */
  through?: Field;
  /** The query's own filters that every row it keeps has passed. */
  tags?: string[];
  /** As a part of a query, which lets a pass skip files. */
  asked?: Pick<Query, "selection" | "search">;
  /** It keeps one member of a dimension. */
  equals?: { dimension: string; sql: string };
  /** It keeps one row of a fact, whose values are at hand. */
  row?: Read;
  /** For the calendar: it keeps or drops whole periods of this kind. */
  grain?: TimeGrain;
  range?: Range;
}

/** DAX's filter context. It is never changed, so two that are the same object are equal. */
export interface Context {
  filters: Filter[];
  /** Fact -> the date that relates it to the calendar, in place of its usual one. */
  dates: Record<string, Field>;
}

function withFilters(context: Context, filters: Filter[]): Context {
  const isSame =
    filters.length === context.filters.length &&
    filters.every((one, at) => one === context.filters[at]);
  return isSame ? context : { ...context, filters };
}

function narrowed(filter: Filter, fields: Field[]): Filter | [] {
  if (fields.length === filter.fields?.length) return filter;
  return fields.length > 0 && filter.narrow ? filter.narrow(fields) : [];
}

/** Without the filters on some tables, but for those on the columns in `except`. */
export function liftTables(context: Context, tables: string[], except: Field[] = []): Context {
  const filters = context.filters.flatMap((filter) => {
    if (!tables.includes(filter.table)) return filter;
    const kept = except.filter(
      (field) => filter.fields?.includes(field) ?? tableOf(field) === filter.table,
    );
    return narrowed(filter, kept);
  });
  return withFilters(context, filters);
}

/**
 * Without the filters on some columns. As in a table that is marked as the date table, the date
 * stands for all of the calendar.
 */
export function liftFields(context: Context, fields: Field[]): Context {
  const rest = fields.includes(DATE) ? liftTables(context, [CALENDAR]) : context;
  const filters = rest.filters.flatMap((filter) =>
    filter.fields
      ? narrowed(
          filter,
          filter.fields.filter((field) => !fields.includes(field)),
        )
      : filter,
  );
  return withFilters(rest, filters);
}

/** New filters, and what they take the place of. */
export interface Change {
  lift(context: Context): Context;
  filters: Filter[];
}

/** Changes of one CALCULATE all lift first, so that they do not undo each other. */
export function changed(context: Context, changes: Change[]): Context {
  const lifted = changes.reduce((rest, { lift }) => lift(rest), context);
  return withFilters(lifted, [...lifted.filters, ...changes.flatMap(({ filters }) => filters)]);
}

export function keepingFilters({ filters }: Change): Change {
  return { filters, lift: (context) => context };
}
