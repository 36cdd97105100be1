import { entry } from "../../lib/collections";
import type { Dimension, Measure, Report, Visual } from "../../lib/model/report";
import { STEP_TABLES } from "../../lib/model/report";
import { suggest } from "../errors";
import type { Model } from "./models";

type Fail = (key: string, message: string) => never;

/** Adds a table that a step writes as a fact. Its columns are named `<table>__<column>`, and readers never pick them. */
function addStepTable(report: Report, table: string, dimensions: string[], measures: string[]): void {
  report.facts[table] = { joins: {}, rows: [] };
  for (const column of dimensions) {
    report.dimensions[`${table}__${column}`] = {
      label: column,
      fields: [`${table}.${column}`],
      isInternal: true,
    } satisfies Dimension;
  }
  for (const column of measures) {
    const value = { kind: "sum", fact: table, field: `${table}.${column}` } as const;
    report.measures[`${table}__${column}`] = {
      label: column,
      description: "",
      format: "decimal",
      color: 0,
      value,
      isInternal: true,
    } satisfies Measure;
  }
}

/** Wires a visual that draws a step's results to that step's tables, and gives the table that it asks. */
export function connectStep(
  report: Report,
  models: Model[],
  visual: Pick<Visual, "type" | "by" | "table">,
  fail: Fail,
): string | undefined {
  const step = visual.type === "forecast" ? "forecast" : visual.type === "classifier" ? "classifier" : undefined;
  if (!step) return visual.table && fail("table", `A visual of type ${visual.type} takes no table.`);
  const choices = models.filter((model) => model[step]).map(({ name }) => name.replace("gold.", ""));
  if (!choices.includes(visual.table ?? ""))
    fail("table", `Name a gold model that declares a ${step}.${suggest(visual.table ?? "", choices)}`);
  const { suffix, by, measures } = STEP_TABLES[step];
  const table = visual.table + suffix;
  addStepTable(report, table, by, measures);
  for (const dimension of visual.by) {
    const { fields } = entry(report.dimensions, dimension);
    if (!fields.includes(`${table}.series`)) fields.push(`${table}.series`);
  }
  return table;
}
