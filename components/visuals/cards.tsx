import { type CSSProperties, type ReactNode, useMemo } from "react";
import { type Comparison, datesOf } from "../../lib/analysis/comparison";
import { periodOf } from "../../lib/calendar";
import { entry } from "../../lib/collections";
import type { Manifest } from "../../lib/model/manifest";
import { planCards } from "../../lib/query/card-queries";
import { isCumulative } from "../../lib/query/visual-queries";
import { t } from "../../lib/words/words";
import { type Mark, marksOf, numberOf } from "../charts/marks";
import { type MenuSource, VisualMenu } from "../menus/visual-menu";
import { Skeleton } from "../state/busy";
import { useReport } from "../state/report-context";
import { seriesColor, useTheme } from "../state/use-theme";
import { Figure } from "../ui/figure";
import { SelectionNote } from "./selection-note";
import { Sparkline } from "./sparkline";
import type { VisualProps } from "./visual-props";

function Change({
  name,
  comparison,
  sides: [before = null, after = null],
}: {
  name: string;
  comparison: Comparison;
  sides: (number | null)[];
}): ReactNode {
  const { report, format } = useReport();
  const style = entry(report.measures, name).format;
  if (before === null || after === null) return null;
  // A percentage of next to nothing, or of a loss, misleads; and a rate moves by points.
  const isRelative = before > 0 && after >= 0 && after < 10 * before && style !== "percent";
  const periods = { later: format.range(comparison.current), earlier: format.range(comparison.earlier) };
  const text = comparison.isPartial
    ? t("{later} vs the same part, {earlier}", periods)
    : t("{later} vs {earlier}", periods);
  return (
    <span title={`${text}: ${format.exact(after, style)} / ${format.exact(before, style)}`}>
      <data data-change={name} value={after - before} className="font-semibold text-ink">
        {isRelative
          ? format.change(Number((after / before - 1).toFixed(3)), "percent")
          : format.change(after - before, style).replace(/\s?%/, t(" pts"))}
      </data>{" "}
      {text}
    </span>
  );
}

/** A month without rows sums to zero, unless it is outside the dates of the measure's own data. */
function trendOf(manifest: Manifest, name: string, months: Mark[]): (number | null)[] {
  const { from = "", to = "" } = datesOf(manifest, name) ?? {};
  const empty = isCumulative(entry(manifest.report.measures, name)) ? 0 : null;
  return months.map(({ value, row }) => {
    if (!value || value < periodOf(from, "month") || value > periodOf(to, "month")) return null;
    return row ? numberOf(row, name) : empty;
  });
}

export function Cards({ visual, results, source }: VisualProps & { source: MenuSource }): ReactNode {
  const state = useReport();
  const { manifest, report, view, setOption } = state;
  const theme = useTheme();
  const { trend, compared, deferred } = useMemo(() => planCards(manifest, visual, view), [manifest, visual, view]);
  const [totals, months, ...sides] = results ?? [];
  // Where the data ends within a year, the room is always kept, so that choosing a period does not move the page.
  const hasLongText =
    compared.some(({ comparison }) => comparison.isPartial) ||
    visual.measures.some((name) => datesOf(manifest, name)?.to.endsWith("-12-31") === false);
  const marks = months && marksOf(state, { ...visual, by: ["month"] }, months);
  return (
    <div
      className="grid grid-cols-2 gap-3 sm:gap-4 lg:grid-cols-[repeat(var(--cards),minmax(0,1fr))] print:grid-cols-[repeat(var(--cards),minmax(0,1fr))]"
      style={{ "--cards": visual.measures.length } as CSSProperties}
    >
      {visual.measures.map((name) => {
        const measure = entry(report.measures, name);
        const color = seriesColor(theme, measure.color);
        const hasTrend = trend?.measures.includes(name);
        const group = compared.findIndex(({ measures }) => measures.includes(name));
        const comparison = compared[group]?.comparison;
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
              {hasTrend && marks && <Sparkline color={color} values={trendOf(manifest, name, marks)} />}
            </div>
            <SelectionNote measures={[name]} fixed={visual.filters} />
            <p
              className={`mt-0.5 overflow-hidden text-xs text-muted ${hasLongText ? "h-12 md:h-8" : "h-8 xl:h-4 xl:truncate"}`}
            >
              {comparison && totals && (
                <Change
                  name={name}
                  comparison={comparison}
                  sides={sides.slice(2 * group, 2 * group + 2).map(([row]) => numberOf(row, name))}
                />
              )}
              {deferred.includes(name) && (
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
