import type { EChartsOption } from "echarts";
import { BarChart, PieChart } from "echarts/charts";
import { GridComponent, LegendComponent, TooltipComponent } from "echarts/components";
import * as echarts from "echarts/core";
import { SVGRenderer } from "echarts/renderers";
import ReactECharts from "echarts-for-react/esm/core";
import { type ReactNode, useMemo, useRef, useState } from "react";
import { useBusy } from "../state/busy";
import { useTheme } from "../state/use-theme";

echarts.use([BarChart, PieChart, GridComponent, LegendComponent, TooltipComponent, SVGRenderer]);

interface EChartProps {
  /** While it is undefined, the chart keeps what it has; its panel hides it. */
  option: EChartsOption | undefined;
  /** Receives the position of the clicked mark in the data. */
  onPick?(index: number, event: MouseEvent): void;
}

const RENDERER = { renderer: "svg" } as const;
const SIZE = { height: "100%", width: "100%" };

export function EChart({ option, onPick }: EChartProps): ReactNode {
  const theme = useTheme();
  const [isReady, setReady] = useState(false);
  useBusy(!isReady);
  const pick = useRef(onPick);
  pick.current = option && onPick;
  // A new object here would make the wrapper build the chart again.
  const events = useMemo(
    () => ({
      click: (mark: { dataIndex: number; event: { event: MouseEvent } }) =>
        pick.current?.(mark.dataIndex, mark.event.event),
    }),
    [],
  );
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
    <div aria-hidden="true" className="h-full min-h-0 w-full">
      <ReactECharts
        echarts={echarts}
        option={drawn.current}
        replaceMerge={["series"]}
        shouldSetOption={(before, after) => before.option !== after.option}
        opts={RENDERER}
        style={SIZE}
        onEvents={events}
        onChartReady={() => setReady(true)}
      />
    </div>
  );
}
