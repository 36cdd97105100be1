import { CircleAlert, CircleCheck, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { formatMoment } from "../../lib/format";
import { QUALITY_PAGE } from "../../lib/model/manifest";
import { t } from "../../lib/words/words";
import { useReport } from "../state/report-context";
import { PageLink } from "./page-link";

function statusOf(warnings: number, hasFailed: boolean): [icon: ReactNode, text: string] {
  if (hasFailed) return [<CircleAlert key="icon" className="size-4 text-bad" />, t("Refresh failed")];
  if (warnings === 0) return [<CircleCheck key="icon" className="size-4 text-good" />, t("Reconciled")];
  return [
    <TriangleAlert key="icon" className="size-4 text-warn" />,
    warnings > 1 ? t("{count} warnings", { count: warnings }) : t("1 warning"),
  ];
}

export function StatusBadge({ isCurrent, failedAt }: { isCurrent: boolean; failedAt?: string }): ReactNode {
  const { warnings, builtAt } = useReport().manifest;
  const [icon, text] = statusOf(warnings, failedAt !== undefined);
  const failure = failedAt
    ? `${t("The refresh of {moment} failed; these are the last good figures.", { moment: formatMoment(failedAt) })} `
    : "";
  return (
    <PageLink
      page={QUALITY_PAGE}
      aria-current={isCurrent ? "page" : undefined}
      title={failure + t("Built {moment}", { moment: formatMoment(builtAt) })}
      className="control aria-[current]:border-accent"
    >
      {icon}
      <span className="sr-only">{t("Data quality")}: </span>
      <span className="max-sm:sr-only">{text}</span>
    </PageLink>
  );
}
