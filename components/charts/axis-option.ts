import type { EChartsOption } from "echarts";
import { entry } from "../../lib/collections";
import type { Mark } from "../../lib/grids/marks";
import type { Visual } from "../../lib/model/report";
import { shownMeasures } from "../../lib/query/visual-options";
import type { ReportState } from "../state/report-context";
import type { Theme } from "../state/use-theme";
import { categoryAxis, legend, plotArea, valueAxis } from "./axes";
import { seriesOf } from "./series";
import { exactLines, hoveredIndex, tooltipNode } from "./tooltip";

/** Bars, a line, a histogram, or a ranking, which is bars on their side. */
export function axisOption(state: ReportState, theme: Theme, visual: Visual, marks: Mark[]): EChartsOption {
  const names = shownMeasures(state.view, visual);
  const measures = names.map((name) => entry(state.report.measures, name));
  const categories = categoryAxis(
    theme,
    marks.map(({ text }) => text),
    // Without its label, a blank or a stray at the end would pass for the next period.
    marks.at(-1)?.value === null || marks.at(-1)?.caveat?.kind === "stray",
  );
  const values = valueAxis(theme, state.format, measures[0]?.format ?? "decimal");
  const hasWhole = marks.some(({ whole }) => whole);
  // On an axis of their own, the dimmed wholes stand exactly behind their parts.
  const behind = marks.map((mark) => ({ ...mark, row: mark.whole, isDimmed: true }));
  const wholes = hasWhole
    ? names.map((name) => ({
        ...seriesOf(state, theme, visual, name, behind)[0],
        id: `${name} whole`,
        xAxisIndex: 1,
        z: 1,
      }))
    : [];
  const axes: EChartsOption =
    visual.type === "ranking"
      ? {
          grid: { ...plotArea(false), top: 0, right: 60 },
          xAxis: { ...values, show: false },
          yAxis: { ...categories, inverse: true },
        }
      : {
          grid: plotArea(names.length > 1),
          xAxis: hasWhole ? [categories, { ...categories, show: false }] : categories,
          yAxis: values,
        };
  return {
    ...axes,
    legend: legend(
      theme,
      measures.map(({ label }) => label),
    ),
    tooltip: {
      trigger: "axis",
      axisPointer: { type: visual.type === "line" ? "line" : "shadow" },
      formatter: (hovered) => {
        const mark = marks[hoveredIndex(hovered)];
        if (!mark || mark.isBreak) return "";
        return tooltipNode(mark.text, exactLines(state, names, mark.row, mark.whole), mark.caveat?.text);
      },
    },
    series: [...names.flatMap((name) => seriesOf(state, theme, visual, name, marks)), ...wholes],
  };
}
