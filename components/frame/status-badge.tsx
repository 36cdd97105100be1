import { CircleCheck, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { formatMoment } from "../../lib/format";
import { QUALITY_PAGE } from "../../lib/model/manifest";
import { t } from "../../lib/words/words";
import { useReport } from "../state/report-context";
import { PageLink } from "./page-link";

export function StatusBadge({ isCurrent }: { isCurrent: boolean }): ReactNode {
  const { manifest } = useReport();
  const { warnings, builtAt } = manifest;
  return (
    <PageLink
      page={QUALITY_PAGE}
      aria-current={isCurrent ? "page" : undefined}
      title={t("Built {moment}", { moment: formatMoment(builtAt) })}
      className="control aria-[current]:border-accent"
    >
      {warnings > 0 ? <TriangleAlert className="size-4 text-warn" /> : <CircleCheck className="size-4 text-good" />}
      <span className="sr-only">{t("Data quality")}: </span>
      <span className="max-sm:sr-only">
        {warnings > 1 ? t("{count} warnings", { count: warnings }) : warnings > 0 ? t("1 warning") : t("Reconciled")}
      </span>
    </PageLink>
  );
}
