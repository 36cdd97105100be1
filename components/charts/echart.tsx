import type { EChartsOption } from "echarts";
import { BarChart, LineChart, PieChart } from "echarts/charts";
import { GridComponent, LegendComponent, TooltipComponent } from "echarts/components";
import * as echarts from "echarts/core";
import { SVGRenderer } from "echarts/renderers";
import ReactECharts from "echarts-for-react/esm/core";
import { type ReactNode, useMemo, useRef, useState } from "react";
import { useBusy } from "../state/busy";
import { useTheme } from "../state/use-theme";

echarts.use([BarChart, LineChart, PieChart, GridComponent, LegendComponent, TooltipComponent, SVGRenderer]);

interface EChartProps {
  /** While it is undefined, the chart keeps what it has; its panel hides it. */
  option: EChartsOption | undefined;
  /** Receives the position of the clicked mark in the data. */
  onPick?(index: number, event: MouseEvent): void;
  /** The category axis, if there is one. A click anywhere in a category's band then counts, however thin its mark. */
  pickAlong?: "x" | "y";
}

const RENDERER = { renderer: "svg" } as const;
const SIZE = { height: "100%", width: "100%" };

export function EChart({ option, onPick, pickAlong }: EChartProps): ReactNode {
  const theme = useTheme();
  const [isReady, setReady] = useState(false);
  useBusy(!isReady);
  const pick = useRef(onPick);
  pick.current = option && onPick;
  function listen(chart: echarts.ECharts): void {
    setReady(true);
    if (!pickAlong) {
      chart.on("click", ({ dataIndex, event }) => pick.current?.(dataIndex, event?.event as MouseEvent));
      return;
    }
    chart.getZr().on("click", ({ offsetX, offsetY, event }) => {
      if (!chart.containPixel("grid", [offsetX, offsetY])) return;
      const index = chart.convertFromPixel({ [`${pickAlong}AxisIndex`]: 0 }, pickAlong === "x" ? offsetX : offsetY);
      pick.current?.(index, event as MouseEvent);
    });
  }
  const drawn = useRef<EChartsOption>({});
  drawn.current = useMemo(() => {
    if (!option) return drawn.current;
    return {
      // A bar on its way to a new height would show a figure that nobody computed.
      animation: false,
      textStyle: { fontFamily: getComputedStyle(document.body).fontFamily, color: theme.muted },
      ...option,
      tooltip: {
        confine: true,
        backgroundColor: theme.surface,
        borderColor: theme.line,
        textStyle: { color: theme.ink, fontSize: 13 },
        ...option.tooltip,
      },
    };
  }, [option, theme]);
  return (
    <div aria-hidden="true" className="h-full min-h-0 w-full min-w-0">
      <ReactECharts
        echarts={echarts}
        option={drawn.current}
        replaceMerge={["series"]}
        shouldSetOption={(before, after) => before.option !== after.option}
        opts={RENDERER}
        style={SIZE}
        onChartReady={listen}
      />
    </div>
  );
}
