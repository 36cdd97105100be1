import type { ZodType, z } from "zod";
import type { Drawing, Painting } from "../drawing/drawing";
import type { Grid, Viewing } from "../grids/grid";
import type { Catalog } from "../model/manifest";
import type { AnswerOf, Query, Row } from "../model/query";
import type { Report, Visual } from "../model/report";
import type { View } from "../view";

/** The fewest and the most. */
export type Count = [number, number];

/** A measure that a key names, and the dimensions that it is grouped by there. */
export interface Use {
  key: string;
  measure: string;
  by: string[];
}

/** Why a visual cannot be drawn as it is declared. */
export interface Fault {
  key: string;
  message: string;
}

/** What a type of visual draws with, where a chart will not do. */
export type Canvas = "table" | "pivot" | "matrix" | "ring" | "map" | "tree" | "text" | "classifier";

/**
 * The table that a step of the build writes for a visual, and the columns that the visual asks of
 * it.
 */
export interface Step {
  name: "forecast" | "classifier";
  suffix: string;
  by: string[];
  measures: string[];
}

/**
 * All that the build and the app know of one type of visual. `Keys` are its own keys in
 * `report.yml`.
 */
export interface VisualKind<Keys = unknown, G extends Grid = Grid> {
  /** What Explore calls it. A type without a name is not offered there. */
  name?(): string;
  /** The keys that Explore lets a reader set. */
  offers?: string[];
  dimensions: Count;
  /** One or more, unless it says otherwise. */
  measures?: Count;
  /**
   * Its keys beside the common ones. So that the browser loads neither, the library is handed in,
   * and the keys' descriptions are in `pipeline/domain/visual-keys.ts`.
   */
  keys?(zod: typeof z, name: ZodType<string>): Record<string, ZodType>;
  /** Fills in what follows from its keys. */
  complete?(report: Report, visual: Visual & Keys): Visual & Keys;
  /** The measures that its own keys name. */
  uses?(report: Report, visual: Visual & Keys): Use[];
  check?(report: Report, visual: Visual & Keys): Fault | undefined;

  /**
   * Its queries, in rounds. A round may read the answers to those before it. The very first is its
   * main question.
   */
  queries(
    catalog: Catalog,
    visual: Visual & Keys,
    view: View,
    answerOf: AnswerOf,
  ): Iterable<Query[]>;
  grid(viewing: Viewing, visual: Visual & Keys, answerOf: AnswerOf): G;
  /** A type has one of these two, unless it `isCards`. */
  draw?(painting: Painting, visual: Visual & Keys, grid: G): Drawing;
  canvas?: Canvas;

  /** Whether the reader picks one of its measures, instead of seeing them all. */
  picksMeasure?(visual: Visual & Keys): boolean;
  /** Further options of the reader's, each with its choices. The first choice is the default. */
  choices?(): { option: string; label: string; choices: Record<string, string> }[];
  /**
   * From the rows of its main question. Unless it says otherwise, it is empty when they have no
   * figure.
   */
  isEmpty?(rows: Row[]): boolean;
  /** In rem. Zero is as much as its content needs. */
  height?(visual: Visual & Keys): number | undefined;
  /** Set where the first dimension is an axis: the pixels that each period needs to be read. */
  periodPixels?(visual: Visual & Keys, series: number): number;
  /**
   * A click on a mark chooses a member of its first dimension, along which it can also be drilled.
   */
  hasMarks?: boolean;
  /** Each of its measures has a role of its own, so that it cannot do without any. */
  needsAllMeasures?: boolean;
  /** It can show text and dates too. */
  showsWords?: boolean;
  /** It is its own table view. */
  isTabular?: boolean;
  /** It lists any number of rows, can be searched, and leads to drill-through pages. */
  listsRows?: boolean;
  /** It compares periods, and has a panel for each measure. */
  isCards?: boolean;
  /** Without a title, it has no heading. */
  needsNoTitle?: boolean;
  step?: Step;
}
