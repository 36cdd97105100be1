import { CircleCheck, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { QUALITY_PAGE } from "../../lib/model/manifest";
import { plural } from "../../lib/text";
import { useReport } from "../state/report-context";
import { PageLink } from "./page-link";

export function StatusBadge({ isCurrent }: { isCurrent: boolean }): ReactNode {
  const { manifest, format } = useReport();
  const { warnings, builtAt } = manifest;
  return (
    <PageLink
      page={QUALITY_PAGE}
      aria-current={isCurrent ? "page" : undefined}
      title={`Built ${format.moment(builtAt)}`}
      className="control aria-[current]:border-accent"
    >
      {warnings > 0 ? <TriangleAlert className="size-4 text-warn" /> : <CircleCheck className="size-4 text-good" />}
      <span className="sr-only">Data quality: </span>
      <span className="max-sm:sr-only">{warnings > 0 ? plural(warnings, "warning") : "Reconciled"}</span>
    </PageLink>
  );
}
