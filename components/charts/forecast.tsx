import type { EChartsOption, LineSeriesOption } from "echarts";
import { type ReactNode, useMemo } from "react";
import { entry } from "../../lib/collections";
import { type Point, partNames, pointsOf } from "../../lib/grids/forecast-grid";
import type { Visual } from "../../lib/model/report";
import { filterOn } from "../../lib/selection";
import { t } from "../../lib/words/words";
import { type ReportState, useReport } from "../state/report-context";
import { seriesColor, type Theme, useTheme } from "../state/use-theme";
import { Message } from "../ui/messages";
import type { VisualProps } from "../visuals/visual-props";
import { categoryAxis, legend, plotArea, valueAxis } from "./axes";
import { EChart } from "./echart";
import { TextAlternative } from "./text-alternative";
import { hoveredIndex, tooltipNode } from "./tooltip";

const STROKES = { history: "solid", forecast: "dashed", extrapolation: "dotted" } as const;

function forecastOption({ report, format }: ReportState, theme: Theme, visual: Visual, points: Point[]): EChartsOption {
  const measure = entry(report.measures, visual.measures[0] as string);
  const color = seriesColor(theme, measure.color);
  const amount = (value: number): string => format.exact(value, measure.format);
  const line = { type: "line", color, symbol: "none", emphasis: { disabled: true } } as const;
  const band = (id: string, size: (point: Point) => number, opacity: number): LineSeriesOption => ({
    ...line,
    id,
    stack: "interval",
    stackStrategy: "all",
    lineStyle: { opacity: 0 },
    areaStyle: { opacity },
    data: points.map((point) => (point.part === "history" ? null : size(point))),
  });
  return {
    grid: plotArea(true),
    legend: { ...legend(theme, Object.values(partNames())), icon: undefined, itemWidth: 22, itemStyle: { opacity: 0 } },
    xAxis: categoryAxis(
      theme,
      points.map(({ month }) => format.member(month, "month")),
    ),
    yAxis: valueAxis(theme, format, measure.format),
    tooltip: {
      trigger: "axis",
      formatter: (hovered) => {
        const { month, part, value, lower, upper } = points[hoveredIndex(hovered)] as Point;
        const range: [string, string][] =
          part === "history" ? [] : [[t("Likely range"), `${amount(lower)} – ${amount(upper)}`]];
        return tooltipNode(format.member(month, "month"), [[partNames()[part] ?? part, amount(value)], ...range]);
      },
    },
    series: [
      band("lower", ({ lower }) => lower, 0),
      band("range", ({ lower, upper }) => upper - lower, 0.12),
      ...(Object.keys(STROKES) as (keyof typeof STROKES)[]).map((part) => ({
        ...line,
        id: part,
        name: partNames()[part],
        lineStyle: { width: 2, type: STROKES[part] },
        // Each part starts at the last point of the one before.
        data: points.map((point, index) =>
          point.part === part || points[index + 1]?.part === part ? point.value : null,
        ),
      })),
    ],
  };
}

export default function Forecast({ visual, results, grid }: VisualProps): ReactNode {
  const state = useReport();
  const { view, format } = state;
  const theme = useTheme();
  const rows = results?.[0];
  const all = useMemo(() => rows && pointsOf(view, visual, rows), [view, visual, rows]);
  const points = useMemo(() => all?.filter(({ month }) => month), [all]);
  const option = useMemo(() => points && forecastOption(state, theme, visual, points), [state, theme, visual, points]);
  const total = (part: string): number | undefined => all?.find((point) => point.part === part)?.value;

  if (all && total("forecast") === undefined) {
    return (
      <Message>
        {total("short") === undefined
          ? t("No forecast: every complete month is zero.")
          : t("No forecast: there are too few complete months to test one.")}
      </Message>
    );
  }
  const error = (total("missed") ?? 0) / (total("tested") ?? 0);
  const isSum = visual.by.some((dimension) => filterOn(view.selection, dimension).include.length !== 1);
  return (
    <div className="flex h-full flex-col gap-1">
      <EChart option={option} />
      <p className="min-h-8 text-xs text-muted">
        {[
          Number.isFinite(error) &&
            t("Tested three months ahead on past data, each series was off by {error}.", {
              error: format.compact(error, "percent"),
            }),
          isSum ? t("The band adds up each series' 80% range.") : t("The band is the 80% range."),
          t("Later months are untested extrapolation."),
          total("short") !== undefined && t("Series that are too short have no forecast."),
        ]
          .filter(Boolean)
          .join(" ")}
      </p>
      <TextAlternative grid={grid} />
    </div>
  );
}
