import type { ReactNode } from "react";
import { entry } from "../../lib/collections";
import { t } from "../../lib/words/words";
import { useReport } from "../state/report-context";
import { Dialog } from "../ui/dialog";

export function Definitions({ measures, onClose }: { measures: string[]; onClose(): void }): ReactNode {
  const { report } = useReport();
  return (
    <Dialog title={t("Definitions")} width="max-w-lg" onClose={onClose}>
      <dl className="text-sm font-normal">
        {measures.map((name) => (
          <div key={name} className="border-t border-line py-2">
            <dt className="font-semibold">{entry(report.measures, name).label}</dt>
            <dd className="text-muted">
              {entry(report.measures, name).description || t("This report gives no definition.")}
            </dd>
          </div>
        ))}
      </dl>
    </Dialog>
  );
}
