import type { EChartsOption } from "echarts";
import { type ReactNode, useMemo } from "react";
import { entry, sum } from "../../lib/collections";
import { chosenMeasure } from "../../lib/query/visual-options";
import { isCumulative } from "../../lib/query/visual-queries";
import { filterOn } from "../../lib/selection";
import { useReport } from "../state/report-context";
import { seriesColor, tint, useTheme } from "../state/use-theme";
import { Figure } from "../ui/figure";
import type { VisualProps } from "../visuals/visual-props";
import { EChart } from "./echart";
import { chartMarks, DIMMED_OPACITY, dimensionOf, numberOf, pickMark } from "./marks";
import { exactLines, hoveredIndex, tooltipNode } from "./tooltip";

const MOST_SHADES = 6;
const LINE_REM = 1.75;

export default function Ring({ visual, results }: VisualProps): ReactNode {
  const state = useReport();
  const theme = useTheme();
  const [rows, more] = results ?? [];
  const dimension = dimensionOf(visual);
  const measure = chosenMeasure(state.view, visual);
  const segments = useMemo(() => {
    const marks = rows && chartMarks(state, visual, rows, more);
    const members = (state.manifest.members[dimension] ?? marks ?? []).map(({ value }) => value);
    const shades = Math.min(members.length, MOST_SHADES);
    const color = seriesColor(theme, entry(state.report.measures, measure).color);
    // Shades of the measure's own colour. A member keeps its shade under any selection.
    return marks?.map((mark) => ({
      ...mark,
      size: Math.max(numberOf(mark.row, measure) ?? 0, 0),
      rest: Math.max((numberOf(mark.whole, measure) ?? 0) - (numberOf(mark.row, measure) ?? 0), 0),
      color: tint(theme, color, 1 - (0.72 * (members.indexOf(mark.value) % shades)) / Math.max(shades - 1, 1)),
    }));
  }, [rows, more, state, visual, theme, dimension, measure]);
  const option = useMemo(
    (): EChartsOption | undefined =>
      segments && {
        tooltip: {
          formatter: (hovered) => {
            const mark = segments[hoveredIndex(hovered) >> 1];
            return tooltipNode(mark?.text ?? "", exactLines(state, [measure], mark?.row, mark?.whole));
          },
        },
        series: {
          id: measure,
          type: "pie",
          radius: ["58%", "92%"],
          label: { show: false },
          // Lifting a hovered slice moves its node, and a browser drops a click that began on a node which has moved.
          emphasis: { disabled: true },
          itemStyle: { borderColor: theme.surface, borderWidth: 2 },
          // Two slices for each member: its selected part, and the dimmed rest of its whole.
          data: segments.flatMap(({ text, size, rest, color, isDimmed }) => [
            { name: text, value: size, itemStyle: { color, opacity: isDimmed ? DIMMED_OPACITY : 1 } },
            { name: `${text} …`, value: rest, itemStyle: { color, opacity: DIMMED_OPACITY } },
          ]),
        },
      },
    [segments, state, theme, measure],
  );
  // As many as any selection needs, so that the ring keeps its size.
  const lines = Math.min(state.manifest.members[dimension]?.length ?? MOST_SHADES, MOST_SHADES);
  const whole = sum(segments?.map(({ size }) => size) ?? []);
  const { include } = filterOn(state.view.selection, dimension);
  return (
    <div className="grid h-full grid-rows-[minmax(7rem,1fr)_auto] gap-2">
      <EChart option={option} onPick={(index, event) => pickMark(state, visual, segments?.[index >> 1], event)} />
      <ul className="overflow-y-auto text-[13px]" style={{ height: `${LINE_REM * lines}rem` }}>
        {segments?.map((segment) => (
          <li key={segment.value ?? ""} data-member={segment.value ?? ""}>
            <button
              type="button"
              aria-pressed={include.includes(segment.value)}
              className={`flex h-7 w-full items-center gap-2 rounded-md px-1.5 -outline-offset-2 hover:bg-raised aria-pressed:font-semibold ${segment.isDimmed ? "text-muted" : ""}`}
              onClick={(event) => pickMark(state, visual, segment, event)}
            >
              <span className="size-2.5 shrink-0 rounded-sm" style={{ background: segment.color }} />
              <span className="flex-1 truncate text-left">{segment.text}</span>
              <Figure measure={measure} value={segment.row?.[measure]} isCompact />
              <span className="w-12 text-right text-muted tabular-nums">
                {whole > 0 &&
                  isCumulative(entry(state.report.measures, measure)) &&
                  state.format.compact(segment.size / whole, "percent")}
              </span>
            </button>
          </li>
        ))}
      </ul>
    </div>
  );
}
