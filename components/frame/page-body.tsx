import { lazy, type ReactNode, Suspense } from "react";
import { EXPLORE_PAGE, QUALITY_PAGE } from "../../lib/model/manifest";
import type { Page } from "../../lib/model/report";
import type { LinkProblem } from "../../lib/view";
import { SlicerBar } from "../slicers/slicer-bar";
import { Skeleton } from "../state/busy";
import { ErrorBoundary } from "../ui/error-boundary";
import { DownloadProgress } from "./download-progress";
import { LinkProblems } from "./link-problems";
import { PrintNote } from "./print-note";
import { ReportPage } from "./report-page";

const QualityPage = lazy(() => import("../quality/quality-page"));
const ExplorePage = lazy(() => import("../explore/explore-page"));
const OwnPage = lazy(() => import("../explore/own-page"));

/** `page` is undefined for the pages that every report has. */
export function PageBody({
  id,
  page,
  problems,
}: {
  id: string;
  page: Page | undefined;
  problems: LinkProblem[];
}): ReactNode {
  const isQuality = id === QUALITY_PAGE;
  return (
    <>
      {!isQuality && (
        <>
          <SlicerBar measures={page?.visuals.flatMap(({ measures }) => measures) ?? []} />
          <PrintNote />
          <LinkProblems problems={problems} />
          <DownloadProgress />
        </>
      )}
      <ErrorBoundary key={id}>
        <Suspense fallback={<Skeleton className="mt-5 h-96" />}>
          {page ? (
            <ReportPage page={page} />
          ) : isQuality ? (
            <QualityPage />
          ) : id === EXPLORE_PAGE ? (
            <ExplorePage />
          ) : (
            <OwnPage />
          )}
        </Suspense>
      </ErrorBoundary>
    </>
  );
}
