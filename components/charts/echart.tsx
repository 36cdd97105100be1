import type { EChartsOption } from "echarts";
import { BarChart, LineChart, PieChart } from "echarts/charts";
import { GridComponent, LegendComponent, TooltipComponent } from "echarts/components";
import * as echarts from "echarts/core";
import { SVGRenderer } from "echarts/renderers";
import ReactECharts from "echarts-for-react/esm/core";
import { type ReactNode, useEffect, useMemo, useRef, useState } from "react";
import { useBusy } from "../state/busy";
import { useTheme } from "../state/use-theme";
import { listenToPointer, type PointerHandlers } from "./pointer";

echarts.use([BarChart, LineChart, PieChart, GridComponent, LegendComponent, TooltipComponent, SVGRenderer]);

interface EChartProps extends PointerHandlers {
  /** While it is undefined, the chart keeps what it has; its panel hides it. */
  option: EChartsOption | undefined;
  /** The category axis, if there is one. */
  pickAlong?: "x" | "y";
}

const RENDERER = { renderer: "svg" } as const;
const SIZE = { height: "100%", width: "100%" };

export function EChart({ option, pickAlong, ...given }: EChartProps): ReactNode {
  const theme = useTheme();
  const [isReady, setReady] = useState(false);
  useBusy(!isReady);
  const [brush, setBrush] = useState<[number, number]>();
  const handlers = useRef<PointerHandlers>({});
  handlers.current = option ? given : {};
  function listen(chart: echarts.ECharts): void {
    setReady(true);
    listenToPointer(chart, pickAlong, () => handlers.current, setBrush);
  }
  const frame = useRef<HTMLDivElement>(null);
  useEffect(() => {
    // A chart is not laid out again for paper; with a view box it scales to fit.
    const makeScalable = (): void => {
      const svg = frame.current?.querySelector("svg");
      svg?.setAttribute("viewBox", `0 0 ${svg.getAttribute("width")} ${svg.getAttribute("height")}`);
    };
    const restore = (): void => frame.current?.querySelector("svg")?.removeAttribute("viewBox");
    const listening = new AbortController();
    window.addEventListener("beforeprint", makeScalable, { signal: listening.signal });
    window.addEventListener("afterprint", restore, { signal: listening.signal });
    return () => listening.abort();
  }, []);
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
    <div ref={frame} aria-hidden="true" data-chart className="relative h-full min-h-0 w-full min-w-0 touch-pan-y">
      {brush && (
        <div
          className="pointer-events-none absolute inset-y-0 z-10 border-x border-accent bg-accent/15"
          style={{ left: brush[0], width: brush[1] - brush[0] }}
        />
      )}
      <ReactECharts
        echarts={echarts}
        option={drawn.current}
        replaceMerge={["series", "xAxis"]}
        shouldSetOption={(before, after) => before.option !== after.option}
        opts={RENDERER}
        style={SIZE}
        onChartReady={listen}
      />
    </div>
  );
}
