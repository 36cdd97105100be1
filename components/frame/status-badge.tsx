import { CircleAlert, CircleCheck, Info, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { formatMoment } from "../../lib/format";
import { type Manifest, QUALITY_PAGE } from "../../lib/model/manifest";
import { t } from "../../lib/words/words";
import { useReport } from "../state/report-context";
import { PageLink } from "./page-link";

function statusOf(
  { warnings, limit }: Manifest,
  hasFailed: boolean,
): [icon: ReactNode, text: string] {
  if (hasFailed)
    return [<CircleAlert key="icon" className="size-4 text-bad" />, t("Refresh failed")];
  // The checks are of all rows, so a limited user is told neither that they passed nor that they
  // did not.
  if (limit) return [<Info key="icon" className="size-4 text-muted" />, t("Your rows")];
  if (warnings === 0)
    return [<CircleCheck key="icon" className="size-4 text-good" />, t("Reconciled")];
  return [
    <TriangleAlert key="icon" className="size-4 text-warn" />,
    warnings > 1 ? t("{count} warnings", { count: warnings }) : t("1 warning"),
  ];
}

export function StatusBadge({
  isCurrent,
  failedAt,
}: {
  isCurrent: boolean;
  failedAt?: string;
}): ReactNode {
  const { manifest } = useReport();
  const { builtAt } = manifest;
  const [icon, text] = statusOf(manifest, failedAt !== undefined);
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
