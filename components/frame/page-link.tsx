import type { ComponentProps, MouseEvent, ReactNode } from "react";
import { reportUrl } from "../../lib/browser/site";
import type { Selection } from "../../lib/selection";
import { printView } from "../../lib/view";
import { type ReportState, useReport } from "../state/report-context";
import { navigate } from "../state/use-address";

/** A page of this report under the present selection, or another. */
function pageAddress({ manifest, report, view }: ReportState, page: string, selection = view.selection): string {
  const path = page === report.pages[0]?.id ? "" : `${page}/`;
  return reportUrl(manifest.domain) + path + printView({ selection, options: {} });
}

/** Changes page without a reload, so that the engine keeps what it has loaded. */
export function PageLink({
  page,
  selection,
  ...props
}: { page: string; selection?: Selection } & ComponentProps<"a">): ReactNode {
  const href = pageAddress(useReport(), page, selection);
  const follow = (event: MouseEvent): void => {
    if (event.metaKey || event.ctrlKey || event.shiftKey) return;
    event.preventDefault();
    navigate(href);
    scrollTo(0, 0);
  };
  return <a {...props} href={href} onClick={follow} />;
}
