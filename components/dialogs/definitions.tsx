import type { ReactNode } from "react";
import { entry } from "../../lib/collections";
import { t } from "../../lib/words/words";
import { useReport } from "../state/report-context";
import { Dialog } from "../ui/dialog";

export function Definitions({
  measures,
  onClose,
}: {
  measures: string[];
  onClose(): void;
}): ReactNode {
  const { report } = useReport();
  return (
    <Dialog title={t("Definitions")} width="max-w-lg" onClose={onClose}>
      <dl className="text-sm font-normal">
        {measures.map((name) => {
          const { label, description, parameter, ...measure } = entry(report.measures, name);
          const formula = parameter ? undefined : measure.formula;
          return (
            <div key={name} className="border-t border-line py-2">
              <dt className="font-semibold">{label}</dt>
              <dd className="text-muted">
                {description || (!formula && t("This report gives no definition."))}
                {formula && (
                  <code className="mt-1 block font-mono text-xs break-words whitespace-pre-wrap">
                    {formula}
                  </code>
                )}
              </dd>
            </div>
          );
        })}
      </dl>
    </Dialog>
  );
}
