import type { ReactNode } from "react";
import { siteUrl } from "../../lib/browser/site";
import { QUALITY_PAGE } from "../../lib/model/manifest";
import { useReport } from "../state/report-context";
import { Logo } from "../ui/logo";
import { SampleBadge } from "../ui/messages";
import { CopyLink } from "./copy-link";
import { PageLink } from "./page-link";
import { StatusBadge } from "./status-badge";

export function Header({ pageId }: { pageId: string }): ReactNode {
  const { manifest, report } = useReport();
  return (
    <header className="border-b border-line bg-surface">
      <div className="page-width flex flex-wrap items-center gap-x-6">
        <div className="flex h-[55px] min-w-0 items-center gap-2.5 max-lg:flex-1">
          <a href={siteUrl()} aria-label="All reports" title="All reports">
            <Logo />
          </a>
          <h1 className="truncate text-base font-semibold">{report.title}</h1>
          {manifest.sample && <SampleBadge />}
        </div>
        <nav aria-label="Pages" className="flex gap-5 overflow-x-auto max-lg:order-last max-lg:w-full lg:flex-1">
          {report.pages.map(({ id, title }) => (
            <PageLink
              key={id}
              page={id}
              aria-current={id === pageId ? "page" : undefined}
              className="flex h-10 items-center border-b-2 border-transparent font-medium whitespace-nowrap text-muted -outline-offset-2 hover:text-ink aria-[current]:border-accent aria-[current]:text-ink lg:h-[55px]"
            >
              {title}
            </PageLink>
          ))}
        </nav>
        <div className="flex items-center gap-2 max-lg:-ml-4">
          <StatusBadge isCurrent={pageId === QUALITY_PAGE} />
          <CopyLink />
        </div>
      </div>
    </header>
  );
}
