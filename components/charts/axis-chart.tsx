import { type ReactNode, useMemo } from "react";
import { periodRange, type TimeGrain } from "../../lib/calendar";
import { isTimeChart, shownMeasures } from "../../lib/query/visual-options";
import { without } from "../../lib/selection";
import { useReport } from "../state/report-context";
import { useTheme } from "../state/use-theme";
import type { VisualProps } from "../visuals/visual-props";
import { axisOption } from "./axis-option";
import { EChart } from "./echart";
import { chartMarks, dimensionOf, pickMark } from "./marks";
import { TextAlternative } from "./text-alternative";

export default function AxisChart({ visual, results }: VisualProps): ReactNode {
  const state = useReport();
  const { view, select } = state;
  const theme = useTheme();
  const [rows, more] = results ?? [];
  const marks = useMemo(() => rows && chartMarks(state, visual, rows, more), [state, visual, rows, more]);
  const option = useMemo(() => marks && axisOption(state, theme, visual, marks), [marks, state, theme, visual]);

  function brush(first: number, last: number): void {
    const grain = dimensionOf(visual) as TimeGrain;
    const covered =
      marks?.slice(Math.max(0, first), last + 1).flatMap(({ value }) => periodRange(value ?? "", grain) ?? []) ?? [];
    if (covered.length > 0)
      select({ ...without(view.selection, [grain]), from: covered[0]?.from, to: covered.at(-1)?.to });
  }

  return (
    <>
      <EChart
        option={option}
        pickAlong={visual.type === "ranking" ? "y" : "x"}
        onPick={(index, event) => pickMark(state, visual, marks?.[index], event)}
        onBrush={isTimeChart(visual) && !visual.sort ? brush : undefined}
      />
      <TextAlternative dimension={dimensionOf(visual)} measures={shownMeasures(view, visual)} marks={marks} />
    </>
  );
}
