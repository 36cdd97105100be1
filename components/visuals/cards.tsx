import { type CSSProperties, type ReactNode, useMemo } from "react";
import { entry } from "../../lib/collections";
import { cardFigures } from "../../lib/grids/card-figures";
import { timelineOf } from "../../lib/periods/timeline";
import { planCards } from "../../lib/query/card-queries";
import { t } from "../../lib/words/words";
import { type MenuSource, VisualMenu } from "../menus/visual-menu";
import { Skeleton } from "../state/busy";
import { useReport } from "../state/report-context";
import { seriesColor, useTheme } from "../state/use-theme";
import { Figure } from "../ui/figure";
import { SelectionNote } from "./selection-note";
import { Sparkline } from "./sparkline";
import type { VisualProps } from "./visual-props";

export function Cards({ visual, results, source }: VisualProps & { source: MenuSource }): ReactNode {
  const state = useReport();
  const { manifest, report, view, store, setOption } = state;
  const theme = useTheme();
  const plan = useMemo(() => planCards(manifest, visual, view), [manifest, visual, view]);
  const totals = results?.[0];
  // Where the data ends within a year, the room is always kept, so that choosing a period does not move the page.
  const hasLongText =
    plan.compared.some(({ comparison }) => comparison.isPartial) ||
    visual.measures.some((name) => timelineOf(manifest, name)?.to.endsWith("-12-31") === false);
  return (
    <div
      className="grid grid-cols-2 gap-3 sm:gap-4 lg:grid-cols-[repeat(var(--cards),minmax(0,1fr))] print:grid-cols-[repeat(var(--cards),minmax(0,1fr))]"
      style={{ "--cards": visual.measures.length } as CSSProperties}
    >
      {visual.measures.map((name) => {
        const measure = entry(report.measures, name);
        const color = seriesColor(theme, measure.color);
        const { trend = [], change, note } = totals ? cardFigures(state, visual, plan, name, store.answerOf) : {};
        return (
          // biome-ignore lint/a11y/useSemanticElements: a fieldset is for form controls
          <div key={name} role="group" aria-label={measure.label} className="panel min-w-0 px-4 pt-2 pb-2.5">
            <div className="-mr-2 flex items-center gap-2">
              <span className="size-2 shrink-0 rounded-full" style={{ background: color }} />
              <h2
                className="line-clamp-2 flex-1 leading-4 font-medium text-muted max-sm:text-[13px]"
                title={measure.description}
              >
                {measure.label}
              </h2>
              <VisualMenu visual={visual} title={measure.label} measure={name} source={source} />
            </div>
            <div className="flex h-9 items-center gap-3 text-2xl font-semibold tracking-tight whitespace-nowrap sm:text-[28px]">
              {totals ? (
                <Figure measure={name} value={totals[0]?.[name]} isCompact isKpi />
              ) : (
                <Skeleton className="h-7 w-28" />
              )}
              <Sparkline color={color} points={trend} />
            </div>
            <SelectionNote measures={[name]} visual={visual} />
            <p
              className={`mt-0.5 overflow-hidden text-xs text-muted ${hasLongText ? "h-12 md:h-8" : "h-8 xl:h-4 xl:truncate"}`}
            >
              {change && (
                <span title={change.detail}>
                  <data data-change={name} value={change.difference} className="mr-0.5 font-semibold text-ink">
                    {change.figure}
                  </data>{" "}
                  {change.periods}
                </span>
              )}
              {note && <span title={note}>{note} </span>}
              {plan.deferred.includes(name) && (
                <button
                  type="button"
                  className="underline underline-offset-2"
                  onClick={() => setOption(visual, "trend", "all")}
                >
                  {t("Fetch the trend")}
                </button>
              )}
            </p>
          </div>
        );
      })}
    </div>
  );
}
