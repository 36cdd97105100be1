import { CircleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { explainFailure } from "../../lib/browser/failures";
import { t } from "../../lib/words/words";

export function Message({ children }: { children: ReactNode }): ReactNode {
  return (
    <div className="flex h-full flex-col items-center justify-center gap-2 p-3 text-center text-muted">
      {children}
    </div>
  );
}

export function Failure({
  title,
  detail,
  retry,
}: {
  title: string;
  detail: string;
  retry(): void;
}): ReactNode {
  return (
    <Message>
      <p role="alert" className="max-w-md">
        <span className="flex items-center justify-center gap-1.5 font-medium text-ink">
          <CircleAlert className="size-4 shrink-0 text-bad" /> {title}
        </span>
        <span className="line-clamp-2 text-xs wrap-anywhere">{explainFailure(detail)}</span>
      </p>
      <button type="button" className="control text-ink" onClick={retry}>
        {t("Retry")}
      </button>
    </Message>
  );
}

export function SampleBadge(): ReactNode {
  return (
    <span className="rounded-full bg-warn-soft px-2 py-0.5 text-xs font-medium whitespace-nowrap text-warn">
      {t("Sample data")}
    </span>
  );
}
