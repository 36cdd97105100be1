import { type ReactNode, useMemo } from "react";
import { periodRange, type TimeGrain } from "../../lib/calendar";
import { dimensionOf } from "../../lib/grids/marks";
import { isTimeChart } from "../../lib/query/visual-options";
import { without } from "../../lib/selection";
import { useReport } from "../state/report-context";
import { useTheme } from "../state/use-theme";
import { asChart, type VisualProps } from "../visuals/visual-props";
import { axisOption } from "./axis-option";
import { EChart } from "./echart";
import { pickMark } from "./picking";
import { TextAlternative } from "./text-alternative";

export default function AxisChart({ visual, grid }: VisualProps): ReactNode {
  const state = useReport();
  const { view, select } = state;
  const theme = useTheme();
  const marks = asChart(grid)?.marks;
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
        onBrush={isTimeChart(visual) && !visual.sort && !visual.limit ? brush : undefined}
      />
      <TextAlternative grid={grid} />
    </>
  );
}
