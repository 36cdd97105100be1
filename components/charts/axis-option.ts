import type { BarSeriesOption, EChartsOption, LineSeriesOption } from "echarts";
import { entry } from "../../lib/collections";
import type { Visual } from "../../lib/model/report";
import { shownMeasures } from "../../lib/query/visual-options";
import { isCumulative } from "../../lib/query/visual-queries";
import type { ReportState } from "../state/report-context";
import { seriesColor, type Theme } from "../state/use-theme";
import { categoryAxis, legend, plotArea, valueAxis } from "./axes";
import { DIMMED_OPACITY, type Mark, numberOf } from "./marks";
import { exactLines, hoveredIndex, tooltipNode } from "./tooltip";

/** Past this many points, their dots would hide the line. */
const MOST_DOTS = 40;

function seriesOf(
  state: ReportState,
  theme: Theme,
  { type }: Visual,
  name: string,
  marks: Mark[],
): BarSeriesOption | LineSeriesOption {
  const measure = entry(state.report.measures, name);
  const common = {
    id: name,
    name: measure.label,
    color: seriesColor(theme, measure.color),
    emphasis: { disabled: true },
  };
  // A period without rows sums to zero, but has no average.
  const empty = isCumulative(measure) ? 0 : null;
  if (type === "line") {
    const isChoosing = marks.some(({ isDimmed }) => isDimmed);
    const dot = ({ isDimmed }: Mark): number => (isChoosing ? (isDimmed ? 0 : 9) : marks.length > MOST_DOTS ? 0 : 5);
    return {
      ...common,
      type: "line",
      symbol: "circle",
      showAllSymbol: true,
      lineStyle: { width: 2, opacity: isChoosing ? 0.45 : 1 },
      areaStyle: measure.divisor ? undefined : { opacity: 0.08 },
      data: marks.map((mark) => ({ value: mark.row ? numberOf(mark.row, name) : empty, symbolSize: dot(mark) })),
    };
  }
  return {
    ...common,
    type: "bar",
    barGap: "8%",
    barCategoryGap: type === "histogram" ? "6%" : "26%",
    barMaxWidth: type === "histogram" ? undefined : type === "ranking" ? 22 : 44,
    label: {
      show: type === "ranking",
      position: "right",
      opacity: 1,
      color: theme.ink,
      formatter: ({ value }) => state.format.compact(value as number, measure.format),
    },
    data: marks.map(({ row, isDimmed }) => ({
      value: numberOf(row, name),
      itemStyle: { opacity: isDimmed ? DIMMED_OPACITY : 1 },
    })),
  };
}

/** Bars, a line, a histogram, or a ranking, which is bars on their side. */
export function axisOption(state: ReportState, theme: Theme, visual: Visual, marks: Mark[]): EChartsOption {
  const names = shownMeasures(state.view, visual);
  const measures = names.map((name) => entry(state.report.measures, name));
  const categories = categoryAxis(
    theme,
    marks.map(({ text }) => text),
    // Without its label, the blank at the end would pass for the next period.
    marks.at(-1)?.value === null,
  );
  const values = valueAxis(theme, state.format, measures[0]?.format ?? "decimal");
  const hasWhole = marks.some(({ whole }) => whole);
  // On an axis of their own, the dimmed wholes stand exactly behind their parts.
  const behind = marks.map((mark) => ({ ...mark, row: mark.whole, isDimmed: true }));
  const wholes = hasWhole
    ? names.map((name) => ({
        ...seriesOf(state, theme, visual, name, behind),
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
        return tooltipNode(mark?.text ?? "", exactLines(state, names, mark?.row, mark?.whole));
      },
    },
    series: [...names.map((name) => seriesOf(state, theme, visual, name, marks)), ...wholes],
  };
}
