import type { EChartsOption } from "echarts";
import { type ReactNode, useMemo } from "react";
import { entry } from "../../lib/collections";
import { useReport } from "../state/report-context";
import { seriesColor, useTheme } from "../state/use-theme";
import type { VisualProps } from "../visuals/visual-props";
import { EChart } from "./echart";
import { DIMMED_OPACITY, dimensionOf, marksOf, numberOf, pickMark } from "./marks";
import { TextAlternative } from "./text-alternative";
import { exactLines, hoveredIndex, tooltipNode } from "./tooltip";

export default function Bars({ visual, results }: VisualProps): ReactNode {
  const state = useReport();
  const theme = useTheme();
  const rows = results?.[0];
  const marks = useMemo(() => rows && marksOf(state, visual, rows), [state, visual, rows]);
  const option = useMemo((): EChartsOption | undefined => {
    if (!marks) return undefined;
    const measures = visual.measures.map((name) => ({ name, ...entry(state.report.measures, name) }));
    const hasLegend = measures.length > 1;
    return {
      grid: { left: 0, right: 4, top: hasLegend ? 32 : 10, bottom: 4 },
      legend: {
        show: hasLegend,
        top: 0,
        right: 0,
        icon: "circle",
        itemWidth: 9,
        selectedMode: false,
        textStyle: { color: theme.muted },
      },
      xAxis: {
        type: "category",
        data: marks.map(({ text }) => text),
        axisLine: { lineStyle: { color: theme.line } },
        axisLabel: { color: theme.muted, hideOverlap: true },
      },
      yAxis: {
        splitLine: { lineStyle: { color: theme.raised } },
        minInterval: measures[0]?.format === "integer" ? 1 : 0,
        axisLabel: {
          color: theme.muted,
          formatter: (value: number) => state.format.compact(value, measures[0]?.format ?? "decimal"),
        },
      },
      tooltip: {
        trigger: "axis",
        axisPointer: { type: "shadow" },
        formatter: (hovered) => {
          const mark = marks[hoveredIndex(hovered)];
          return tooltipNode(mark?.text ?? "", exactLines(state, visual.measures, mark?.row));
        },
      },
      series: measures.map(({ name, label, color }) => ({
        id: name,
        type: "bar",
        name: label,
        color: seriesColor(theme, color),
        emphasis: { disabled: true },
        barGap: "8%",
        barCategoryGap: "24%",
        barMaxWidth: 44,
        data: marks.map(({ row, isDimmed }) => ({
          value: numberOf(row, name),
          itemStyle: { opacity: isDimmed ? DIMMED_OPACITY : 1 },
        })),
      })),
    };
  }, [marks, state, theme, visual]);
  return (
    <>
      <EChart option={option} onPick={(index) => pickMark(state, visual, marks?.[index])} />
      <TextAlternative dimension={dimensionOf(visual)} measures={visual.measures} marks={marks} />
    </>
  );
}
