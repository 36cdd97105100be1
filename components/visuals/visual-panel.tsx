import { type ComponentType, type CSSProperties, lazy, type ReactNode, Suspense } from "react";
import { fillTitle } from "../../lib/describe";
import { labelOf, type Visual, type VisualType } from "../../lib/model/report";
import { chosenMeasure, showsOneMeasure, visualQueries } from "../../lib/query/visual-queries";
import { Skeleton } from "../state/busy";
import { useReport } from "../state/report-context";
import { useAnswers } from "../state/use-answers";
import { useFrameAfter } from "../state/use-frame-after";
import { Failure, Message } from "../ui/messages";
import { Cards } from "./cards";
import { Matrix } from "./matrix";
import { SelectionNote } from "./selection-note";
import { DataTable } from "./table";
import { MeasureChoice, MethodChoice, TableSearch } from "./visual-controls";
import type { VisualProps } from "./visual-props";

// The chart libraries come after the first figures.
const AxisChart = lazy(() => import("../charts/axis-chart"));
const BODIES: Record<VisualType, ComponentType<VisualProps>> = {
  cards: Cards,
  table: DataTable,
  matrix: Matrix,
  classifier: lazy(() => import("../charts/classifier")),
  bars: AxisChart,
  line: AxisChart,
  ranking: AxisChart,
  histogram: AxisChart,
  forecast: lazy(() => import("../charts/forecast")),
  ring: lazy(() => import("../charts/ring")),
  map: lazy(() => import("../charts/map")),
};

function heightOf({ type, width }: Visual): string {
  if (type === "classifier") return "h-[52rem] lg:h-72";
  return type === "matrix" && width === 12 ? "h-[37.5rem]" : "h-72";
}

export function VisualPanel({ visual }: { visual: Visual }): ReactNode {
  const { report, view, store, format } = useReport();
  const queries = visualQueries(visual, view);
  const { results, error } = useAnswers(queries);
  const Body = BODIES[visual.type];
  // Charts and their libraries come a frame after the first figures, so that they do not delay them.
  const isOnScreen = useFrameAfter(results !== undefined);
  const failure = error && <Failure title="These figures could not be computed." detail={error} retry={store.retry} />;
  const place = { "data-visual": visual.id, style: { "--width": visual.width } as CSSProperties };
  if (visual.type === "cards") {
    return (
      <div {...place} className="lg:col-span-(--width)">
        {failure ? <div className="panel">{failure}</div> : <Cards visual={visual} results={results} />}
      </div>
    );
  }

  const title = fillTitle(visual.title, labelOf(report, chosenMeasure(view, visual)), view.selection, format);
  const isEmpty = results?.[0]?.every(
    (row) => visual.type !== "table" && !visual.table && queries[0]?.measures.every((name) => row[name] === null),
  );
  return (
    <section {...place} aria-label={title} className="panel flex min-w-0 flex-col p-4 lg:col-span-(--width)">
      <div className="mb-2 flex items-start gap-2">
        <div className="min-w-0 flex-1">
          <h2 className="text-[15px] font-semibold sm:truncate" title={title}>
            {title}
          </h2>
          <SelectionNote measures={queries[0]?.measures ?? []} />
        </div>
        {showsOneMeasure(visual) && <MeasureChoice visual={visual} />}
        {visual.type === "forecast" && <MethodChoice visual={visual} />}
        {visual.type === "table" && <TableSearch visual={visual} title={title} />}
      </div>
      <div className={`relative grow ${heightOf(visual)}`}>
        {/* It stays mounted, so that a chart updates in place; hidden, so that no old figure shows. */}
        <div className={`h-full ${results && !isEmpty ? "" : "pointer-events-none opacity-0"}`}>
          <Suspense fallback={<Skeleton />}>
            {isOnScreen ? <Body visual={visual} results={results} /> : results && <Skeleton />}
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
