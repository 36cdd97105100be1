import { type ReactNode, useEffect } from "react";
import type { Page } from "../../lib/model/report";
import { needsMember, visualsOf } from "../../lib/query/visual-queries";
import type { LinkProblem } from "../../lib/view";
import { SlicerBar } from "../slicers/slicer-bar";
import { useIsIdle } from "../state/busy";
import { useReport } from "../state/report-context";
import { VisualPanel } from "../visuals/visual-panel";
import { DownloadProgress } from "./download-progress";
import { LinkProblems } from "./link-problems";

export function ReportPage({ page, problems }: { page: Page; problems: LinkProblem[] }): ReactNode {
  const { store, report, view } = useReport();
  store.preload(page.id);
  const isIdle = useIsIdle();
  useEffect(() => (isIdle ? store.warm(page) : undefined), [store, page, isIdle]);
  return (
    <>
      <SlicerBar />
      <DownloadProgress />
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
