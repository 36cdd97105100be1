import { type ReactNode, useMemo } from "react";
import { shownMeasures } from "../../lib/query/visual-queries";
import { useReport } from "../state/report-context";
import { useTheme } from "../state/use-theme";
import type { VisualProps } from "../visuals/visual-props";
import { axisOption } from "./axis-option";
import { EChart } from "./echart";
import { dimensionOf, marksOf, pickMark } from "./marks";
import { TextAlternative } from "./text-alternative";

export default function AxisChart({ visual, results }: VisualProps): ReactNode {
  const state = useReport();
  const theme = useTheme();
  const rows = results?.[0];
  const marks = useMemo(() => rows && marksOf(state, visual, rows), [state, visual, rows]);
  const option = useMemo(() => marks && axisOption(state, theme, visual, marks), [marks, state, theme, visual]);
  return (
    <>
      <EChart
        option={option}
        pickAlong={visual.type === "ranking" ? "y" : "x"}
        onPick={(index) => pickMark(state, visual, marks?.[index])}
      />
      <TextAlternative dimension={dimensionOf(visual)} measures={shownMeasures(state.view, visual)} marks={marks} />
    </>
  );
}
