import { entry } from "../collections";
import { calendarField } from "../formula/calendar-table";
import { written } from "../formula/names";
import { factOf, factsOf, fieldFor, type Report } from "../model/report";
import { t } from "../words/words";
import type { Draft } from "./own-measures";

export function measureReference({
  label,
  writtenLabel = label,
}: Report["measures"][string]): string {
  return `[${writtenLabel.replaceAll("]", "]]")}]`;
}

/**
 * The newest period is compared with the same part of the year before, and several years with
 * nothing.
 */
function changeOnLastYear(measure: string, date: string): string {
  return [
    `VAR latest = CALCULATE(MAX(${date}), REMOVEFILTERS())`,
    "VAR days = FILTER(VALUES(calendar[date]), calendar[date] <= latest)",
    `VAR before = CALCULATE(${measure}, SAMEPERIODLASTYEAR(days))`,
    `RETURN IF(HASONEVALUE(calendar[year]), DIVIDE(${measure} - before, ABS(before)))`,
  ].join("\n");
}

function overTime(measure: string, date: string): [string, string, string?][] {
  const months = "DATESINPERIOD(calendar[date], MAX(calendar[date]), -3, MONTH)";
  const soFar = "FILTER(ALLSELECTED(calendar), calendar[date] <= MAX(calendar[date]))";
  return [
    [t("Year to date"), `TOTALYTD(${measure}, calendar[date])`],
    [t("Change on last year"), changeOnLastYear(measure, date), "percent"],
    [t("Running total"), `CALCULATE(\n  ${measure},\n  ${soFar}\n)`],
    [
      t("Rolling 3-month average"),
      `CALCULATE(\n  AVERAGEX(VALUES(calendar[month]), ${measure}),\n  ${months}\n)`,
    ],
  ];
}

/**
 * The usual formulas on a measure, by what they are called. A rank is among the members of
 * `dimension`.
 */
export function quickMeasures(report: Report, name: string, dimension = ""): Record<string, Draft> {
  const measure = measureReference(entry(report.measures, name));
  const [fact = ""] = factsOf(report, [name]);
  const { date } = factOf(report, fact);
  const all = date ? overTime(measure, written(date)) : [];
  all.push([
    t("Share of total"),
    `DIVIDE(${measure}, CALCULATE(${measure}, ALLSELECTED()))`,
    "percent",
  ]);
  const ranked = report.dimensions[dimension];
  const field =
    ranked?.fields.length === 0
      ? calendarField(dimension)
      : ranked && fieldFor(report, fact, dimension);
  if (field && !ranked?.bin) {
    const column = written(field);
    const isRanked = `HASONEVALUE(${column}) && NOT ISBLANK(${measure})`;
    all.push([t("Rank"), `IF(\n  ${isRanked},\n  RANKX(ALLSELECTED(${column}), ${measure})\n)`]);
  }
  const { label } = entry(report.measures, name);
  return Object.fromEntries(
    all.map(([kind, formula, format = ""]) => [
      kind,
      { name: `${label} (${kind.toLowerCase()})`, formula, format },
    ]),
  );
}
