import { type ReactNode, useEffect } from "react";
import type { Page } from "../../lib/model/report";
import { visualQueries } from "../../lib/query/visual-queries";
import { FIRST_VIEW, type LinkProblem } from "../../lib/view";
import { SlicerBar } from "../slicers/slicer-bar";
import { useReport } from "../state/report-context";
import { VisualPanel } from "../visuals/visual-panel";
import { LinkProblems } from "./link-problems";

export function ReportPage({ page, problems }: { page: Page; problems: LinkProblem[] }): ReactNode {
  const { store } = useReport();
  store.preload(page.id);
  useEffect(() => store.warm(page.visuals.flatMap((visual) => visualQueries(visual, FIRST_VIEW))), [store, page]);
  return (
    <>
      <SlicerBar />
      <LinkProblems problems={problems} />
      <div className="grid grid-cols-1 gap-4 lg:grid-cols-12">
        {page.visuals.map((visual) => (
          <VisualPanel key={visual.id} visual={visual} />
        ))}
      </div>
    </>
  );
}
