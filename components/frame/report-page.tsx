import { type ReactNode, useEffect } from "react";
import type { Page } from "../../lib/model/report";
import { needsMember, pageQueries, visualsOf } from "../../lib/query/visual-queries";
import { FIRST_VIEW, type LinkProblem } from "../../lib/view";
import { SlicerBar } from "../slicers/slicer-bar";
import { useReport } from "../state/report-context";
import { VisualPanel } from "../visuals/visual-panel";
import { LinkProblems } from "./link-problems";

export function ReportPage({ page, problems }: { page: Page; problems: LinkProblem[] }): ReactNode {
  const { store, report, view } = useReport();
  store.preload(page.id);
  useEffect(() => store.warm(pageQueries(report, page, FIRST_VIEW)), [store, report, page]);
  return (
    <>
      <SlicerBar />
      <LinkProblems problems={problems} />
      {needsMember(page, view) && (
        <p className="mb-3 rounded-xl bg-accent-soft px-4 py-3 text-accent">Choose a row below to see its details.</p>
      )}
      <div className="grid grid-cols-1 gap-4 lg:grid-cols-12">
        {visualsOf(report, page, view).map((visual) => (
          <VisualPanel key={visual.id} visual={visual} />
        ))}
      </div>
    </>
  );
}
