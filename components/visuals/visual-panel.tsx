import { type ComponentType, type CSSProperties, lazy, type ReactNode, Suspense, useRef } from "react";
import { fillTitle, plainTitle } from "../../lib/describe";
import { labelOf, type Visual, type VisualType } from "../../lib/model/report";
import { chosenMeasure, optionOf, showsOneMeasure } from "../../lib/query/visual-options";
import { t } from "../../lib/words/words";
import { wholeGrid } from "../menus/exports";
import { type MenuSource, VisualMenu } from "../menus/visual-menu";
import { Skeleton } from "../state/busy";
import { useReport } from "../state/report-context";
import { useFrameAfter } from "../state/use-frame-after";
import { ErrorBoundary } from "../ui/error-boundary";
import type { MenuGroups } from "../ui/menu";
import { Failure, Message } from "../ui/messages";
import { Cards } from "./cards";
import { GridNotes } from "./grid-notes";
import { GridView } from "./grid-view";
import { SelectionNote } from "./selection-note";
import { useGrid } from "./use-grid";
import { MeasureChoice, MethodChoice, TableSearch } from "./visual-controls";
import type { VisualProps } from "./visual-props";

const AxisChart = lazy(() => import("../charts/axis-chart"));
const BODIES: Record<Exclude<VisualType, "cards">, ComponentType<VisualProps>> = {
  bars: AxisChart,
  line: AxisChart,
  ranking: AxisChart,
  histogram: AxisChart,
  table: lazy(() => import("./table")),
  matrix: lazy(() => import("./matrix")),
  pivot: lazy(() => import("./pivot")),
  ring: lazy(() => import("../charts/ring")),
  map: lazy(() => import("../charts/map")),
  forecast: lazy(() => import("../charts/forecast")),
  classifier: lazy(() => import("../charts/classifier")),
};

function heightOf({ type, width, limit }: Visual): string {
  if (type === "classifier") return "h-[52rem] lg:h-72 print:h-72";
  if (type === "cards") return "h-20";
  if (type === "matrix" && width === 12) return "h-[37.5rem]";
  return type === "matrix" && limit ? "h-80" : "h-72";
}

export function VisualPanel({
  visual,
  height = heightOf(visual),
  more,
}: {
  visual: Visual;
  height?: string;
  more?: MenuGroups;
}): ReactNode {
  const state = useReport();
  const { report, view, store, format } = state;
  const { main, results, grid, error } = useGrid(visual);
  // Charts and their libraries come a frame after the first figures, so that they do not delay them.
  const isOnScreen = useFrameAfter(results !== undefined);
  const element = useRef<HTMLElement>(null);
  const rows = results?.[0];

  const source: MenuSource = {
    more,
    panel: () => element.current as HTMLElement,
    async grid(notify) {
      if (visual.type === "table") return wholeGrid(state, main, notify);
      if (!grid?.columns.length) throw new Error(t("There is nothing to export yet."));
      return grid;
    },
  };
  const failure = error && (
    <Failure title={t("These figures could not be computed.")} detail={error} retry={store.retry} />
  );
  const place = { ref: element, "data-visual": visual.id, style: { "--width": visual.width } as CSSProperties };
  const span = "break-inside-avoid lg:col-span-(--width) print:col-span-(--width)";
  const isGrid = optionOf(view, visual, "view") === "table" && visual.type !== "table" && visual.type !== "pivot";
  if (visual.type === "cards" && !isGrid) {
    return (
      <section {...place} className={span}>
        <ErrorBoundary>
          {failure ? (
            <div className="panel">{failure}</div>
          ) : (
            <Cards visual={visual} results={results} source={source} />
          )}
        </ErrorBoundary>
      </section>
    );
  }

  const labels = {
    measure: labelOf(report, chosenMeasure(view, visual)),
    by: visual.by[0] ? labelOf(report, visual.by[0]).toLowerCase() : "",
  };
  const title = fillTitle(visual.title || plainTitle(report, visual), labels, view.selection, format);
  const hasNoFigures =
    visual.type !== "pivot" &&
    rows?.every((row) => visual.type !== "table" && !visual.table && main.measures.every((name) => row[name] === null));
  const isEmpty = hasNoFigures || grid?.columns.length === 0;
  const Body = visual.type === "cards" ? undefined : BODIES[visual.type];
  const body =
    isGrid || !Body ? grid && <GridView grid={grid} /> : <Body visual={visual} results={results} grid={grid} />;
  return (
    <section {...place} aria-label={title} className={`panel flex min-w-0 flex-col p-4 ${span}`}>
      <div className="-mr-2 mb-2 flex items-start gap-1.5">
        <div className="min-w-0 flex-1">
          <h2 className="text-[15px] font-semibold sm:truncate" title={title}>
            {title}
          </h2>
          <SelectionNote measures={main.measures} visual={visual} />
        </div>
        {showsOneMeasure(visual) && <MeasureChoice visual={visual} />}
        {visual.type === "forecast" && <MethodChoice visual={visual} />}
        {visual.type === "table" && <TableSearch visual={visual} title={title} />}
        <VisualMenu visual={visual} title={title} source={source} />
      </div>
      <div className={`relative grow ${height}`}>
        {/* It stays mounted, so that a chart updates in place; hidden, so that no old figure shows. */}
        <div className={`absolute inset-0 flex flex-col ${results && !isEmpty ? "" : "pointer-events-none opacity-0"}`}>
          <div className="relative min-h-0 flex-1">
            <ErrorBoundary>
              <Suspense fallback={<Skeleton />}>{isOnScreen ? body : results && <Skeleton />}</Suspense>
            </ErrorBoundary>
          </div>
          <GridNotes notes={isEmpty ? [] : grid?.notes} />
        </div>
        {!results && !failure && <Skeleton />}
        {(failure || isEmpty) && (
          <div className="absolute inset-0">
            {failure || <Message>{grid?.notes[0] ?? t("Nothing matches this selection.")}</Message>}
          </div>
        )}
      </div>
    </section>
  );
}
