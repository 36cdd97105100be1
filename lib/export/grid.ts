import type { Formatter } from "../format";
import { type Format, labelOf, type Report } from "../model/report";
import type { Query, Row } from "../query/query";
import { sentenceCase } from "../text";

export interface GridColumn {
  label: string;
  kind: "text" | "day" | "month" | Format;
}

/** A visual's figures as a plain table. Numbers are exact text, and days and months are ISO. */
export interface Grid {
  columns: GridColumn[];
  rows: (string | null)[][];
}

export function gridOf(
  report: Report,
  format: Formatter,
  { by, measures }: Pick<Query, "by" | "measures">,
  rows: Row[],
): Grid {
  const label = (name: string): string => sentenceCase(labelOf(report, name));
  const isDate = (name: string): name is "day" | "month" => name === "day" || name === "month";
  return {
    columns: [
      ...by.map((name): GridColumn => ({ label: label(name), kind: isDate(name) ? name : "text" })),
      ...measures.map((name): GridColumn => ({ label: label(name), kind: report.measures[name]?.format ?? "decimal" })),
    ],
    rows: rows.map((row) => [
      ...by.map((name) =>
        isDate(name) || row[name] === null ? (row[name] ?? null) : format.member(row[name] ?? null, name),
      ),
      ...measures.map((name) => row[name] ?? null),
    ]),
  };
}
