"use client";
import { lazy, type ReactNode, Suspense, useEffect, useMemo } from "react";
import { createAnswerStore } from "../../lib/browser/answer-store";
import { reportUrl, routeOf, siteUrl } from "../../lib/browser/site";
import { createFormatter } from "../../lib/format";
import type { Manifest } from "../../lib/model/manifest";
import { QUALITY_PAGE } from "../../lib/model/manifest";
import { parseView, printView, type View } from "../../lib/view";
import { Main, Skeleton } from "../state/busy";
import { ReportContext, type ReportState } from "../state/report-context";
import { navigate, useAddress } from "../state/use-address";
import { useDownload } from "../state/use-download";
import { Failure } from "../ui/messages";
import { Header } from "./header";
import { NewData } from "./new-data";
import { NotFound } from "./not-found";
import { ReportPage } from "./report-page";

const QualityPage = lazy(() => import("../quality/quality-page"));

function LoadedReport({ manifest, address }: { manifest: Manifest; address: string }): ReactNode {
  const { report } = manifest;
  const { pathname, search } = new URL(address);
  const store = useMemo(() => createAnswerStore(manifest, siteUrl(), reportUrl(manifest.domain)), [manifest]);
  useEffect(() => store.close, [store]);
  const format = useMemo(() => createFormatter(report), [report]);
  const { view, problems } = useMemo(() => parseView(search, manifest), [search, manifest]);
  const state = useMemo((): ReportState => {
    const show = (next: View, mode?: "push" | "replace"): void => navigate(pathname + printView(next), mode);
    return {
      manifest,
      report,
      format,
      store,
      view,
      select: (selection) => show({ ...view, selection }),
      setOption: (visual, option, value, mode) =>
        show({ ...view, options: { ...view.options, [`${visual.id}.${option}`]: value ?? "" } }, mode),
    };
  }, [manifest, report, format, store, view, pathname]);

  const pageId = routeOf(pathname).page ?? report.pages[0]?.id ?? "";
  const page = report.pages.find(({ id }) => id === pageId);
  if (!page && pageId !== QUALITY_PAGE) return <NotFound />;
  return (
    <ReportContext value={state}>
      <title>{`${page?.title ?? "Data quality"} · ${report.title}`}</title>
      <Header pageId={pageId} />
      <Main>
        <Suspense fallback={<Skeleton className="mt-5 h-96" />}>
          {page ? <ReportPage key={page.id} page={page} problems={problems} /> : <QualityPage />}
        </Suspense>
      </Main>
      <NewData />
    </ReportContext>
  );
}

export function ReportApp(): ReactNode {
  const address = useAddress();
  const manifestUrl = address && `${reportUrl(routeOf(new URL(address).pathname).domain)}manifest.json`;
  const { value: manifest, error, retry } = useDownload<Manifest>(manifestUrl, "no-cache");
  if (manifest && address) return <LoadedReport manifest={manifest} address={address} />;
  return (
    <main aria-busy={!error} className="h-dvh">
      <title>Assay</title>
      {error ? (
        <Failure title="The report could not be loaded." detail={error} retry={retry} />
      ) : (
        <div className="h-14 border-b border-line bg-surface" />
      )}
    </main>
  );
}
