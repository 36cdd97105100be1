import { type ComponentType, type CSSProperties, lazy, type ReactNode, Suspense } from "react";
import { labelOf, type Visual, type VisualType } from "../../lib/model/report";
import { chosenMeasure, visualQueries } from "../../lib/query/visual-queries";
import { Skeleton } from "../state/busy";
import { useReport } from "../state/report-context";
import { useAnswers } from "../state/use-answers";
import { Failure, Message } from "../ui/messages";
import { Cards } from "./cards";
import { SelectionNote } from "./selection-note";
import { DataTable } from "./table";
import { MeasureChoice, TableSearch } from "./visual-controls";
import type { VisualProps } from "./visual-props";

// The chart libraries come after the first figures.
const BODIES: Record<VisualType, ComponentType<VisualProps>> = {
  cards: Cards,
  table: DataTable,
  bars: lazy(() => import("../charts/bars")),
  ring: lazy(() => import("../charts/ring")),
  map: lazy(() => import("../charts/map")),
};

export function VisualPanel({ visual }: { visual: Visual }): ReactNode {
  const { report, view, store } = useReport();
  const { results, error } = useAnswers(visualQueries(visual, view));
  const Body = BODIES[visual.type];
  const failure = error && <Failure title="These figures could not be computed." detail={error} retry={store.retry} />;
  const place = { "data-visual": visual.id, style: { "--width": visual.width } as CSSProperties };
  if (visual.type === "cards") {
    return (
      <div {...place} className="lg:col-span-(--width)">
        {failure ? <div className="panel">{failure}</div> : <Cards visual={visual} results={results} />}
      </div>
    );
  }

  const title = visual.title.replace("{measure}", labelOf(report, chosenMeasure(view, visual)));
  const isEmpty = results?.[0]?.length === 0;
  return (
    <section {...place} aria-label={title} className="panel flex min-w-0 flex-col p-4 lg:col-span-(--width)">
      <div className="mb-2 flex items-start gap-2">
        <div className="min-w-0 flex-1">
          <h2 className="truncate text-[15px] font-semibold" title={title}>
            {title}
          </h2>
          <SelectionNote measures={visual.measures} />
        </div>
        {visual.type === "map" && <MeasureChoice visual={visual} />}
        {visual.type === "table" && <TableSearch visual={visual} title={title} />}
      </div>
      <div className="relative h-72">
        {/* It stays mounted, so that a chart updates in place; hidden, so that no old figure shows. */}
        <div className={`h-full ${results && !isEmpty ? "" : "opacity-0"}`}>
          <Suspense fallback={<Skeleton />}>
            <Body visual={visual} results={results} />
          </Suspense>
        </div>
        {!results && !failure && <Skeleton />}
        {(failure || isEmpty) && (
          <div className="absolute inset-0">{failure || <Message>Nothing matches this selection.</Message>}</div>
        )}
      </div>
    </section>
  );
}
