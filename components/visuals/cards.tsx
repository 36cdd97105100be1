import type { CSSProperties, ReactNode } from "react";
import { entry } from "../../lib/collections";
import { Skeleton } from "../state/busy";
import { useReport } from "../state/report-context";
import { seriesColor, useTheme } from "../state/use-theme";
import { Figure } from "../ui/figure";
import { SelectionNote } from "./selection-note";
import type { VisualProps } from "./visual-props";

export function Cards({ visual, results }: VisualProps): ReactNode {
  const { report, format } = useReport();
  const theme = useTheme();
  const totals = results?.[0]?.[0];
  return (
    <div
      className="grid grid-cols-2 gap-3 sm:gap-4 lg:grid-cols-[repeat(var(--cards),minmax(0,1fr))]"
      style={{ "--cards": visual.measures.length } as CSSProperties}
    >
      {visual.measures.map((name) => {
        const measure = entry(report.measures, name);
        const value = totals?.[name] ?? null;
        const exact = format.exact(value, measure.format);
        return (
          <section key={name} aria-label={measure.label} className="panel min-w-0 px-4 pt-3 pb-2">
            <h2 className="flex items-center gap-2 font-medium text-muted" title={measure.description}>
              <span
                className="size-2 shrink-0 rounded-full"
                style={{ background: seriesColor(theme, measure.color) }}
              />
              <span className="truncate">{measure.label}</span>
            </h2>
            <div className="flex h-10 items-baseline gap-2 text-2xl leading-10 font-semibold tracking-tight sm:text-[28px]">
              {totals ? (
                <Figure measure={name} value={value} isCompact isKpi />
              ) : (
                <Skeleton className="my-1.5 h-7 w-28" />
              )}
              {totals && exact !== format.compact(value, measure.format) && (
                <span className="truncate text-xs font-normal tracking-normal text-muted tabular-nums max-xl:hidden">
                  {exact}
                </span>
              )}
            </div>
            <SelectionNote measures={[name]} />
          </section>
        );
      })}
    </div>
  );
}
