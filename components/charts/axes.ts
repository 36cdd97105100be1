import type { GridComponentOption, LegendComponentOption, XAXisComponentOption, YAXisComponentOption } from "echarts";
import type { Formatter } from "../../lib/format";
import type { Format } from "../../lib/model/report";
import type { Theme } from "../state/use-theme";

type Axis = XAXisComponentOption & YAXisComponentOption;

/** Labels that do not fit are left out, but `namesLast` keeps the last. */
export function categoryAxis(theme: Theme, texts: string[], namesLast = false): Axis {
  return {
    type: "category",
    data: texts,
    axisLine: { lineStyle: { color: theme.line } },
    axisTick: { show: false },
    axisLabel: {
      color: theme.muted,
      hideOverlap: true,
      width: 150,
      overflow: "truncate",
      showMaxLabel: namesLast || undefined,
    },
  } as Axis;
}

export function valueAxis(theme: Theme, format: Formatter, style: Format): Axis {
  return {
    type: "value",
    splitLine: { lineStyle: { color: theme.raised } },
    minInterval: style === "integer" ? 1 : 0,
    axisLabel: { color: theme.muted, hideOverlap: true, formatter: (value: number) => format.compact(value, style) },
  } as Axis;
}

export function legend(theme: Theme, names: string[]): LegendComponentOption {
  return {
    show: names.length > 1,
    data: names,
    top: 0,
    right: 0,
    icon: "circle",
    itemWidth: 9,
    selectedMode: false,
    textStyle: { color: theme.muted },
  };
}

export function plotArea(hasLegend: boolean): GridComponentOption {
  // The outer bounds leave room for the labels' descenders. They can miss the last label, so the right has its own.
  return {
    left: 2,
    right: 20,
    top: hasLegend ? 32 : 10,
    bottom: 4,
    outerBounds: { left: 2, right: 2, top: 0, bottom: 4 },
  };
}
