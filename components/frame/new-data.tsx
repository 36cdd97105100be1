import { RefreshCw } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { downloadJson } from "../../lib/browser/download";
import { reportUrl } from "../../lib/browser/site";
import type { Manifest } from "../../lib/model/manifest";
import { t } from "../../lib/words/words";
import { useReport } from "../state/report-context";

const POLL_MS = 10_000;

/** Offers a newer build. It never swaps figures by itself: someone may be presenting them. */
export function NewData(): ReactNode {
  const { domain, build, builtAt } = useReport().manifest;
  const [isOutdated, setOutdated] = useState(false);
  useEffect(() => {
    if (isOutdated) return;
    const look = async (): Promise<void> => {
      if (document.hidden) return;
      // Offline for a moment is no news.
      const latest = await downloadJson<Manifest>(`${reportUrl(domain)}manifest.json`, { cache: "no-cache" }).catch(
        () => undefined,
      );
      if (latest && (latest.build !== build || latest.builtAt !== builtAt)) setOutdated(true);
    };
    const timer = setInterval(look, POLL_MS);
    const listening = new AbortController();
    document.addEventListener("visibilitychange", look, { signal: listening.signal });
    window.addEventListener("focus", look, { signal: listening.signal });
    return () => {
      clearInterval(timer);
      listening.abort();
    };
  }, [domain, build, builtAt, isOutdated]);
  return (
    <div role="status" className="fixed bottom-5 left-1/2 z-40 -translate-x-1/2 print:hidden">
      {isOutdated && (
        <button
          type="button"
          className="flex h-10 items-center gap-2 rounded-full bg-accent px-5 font-medium whitespace-nowrap text-surface shadow-xl"
          onClick={() => location.reload()}
        >
          <RefreshCw className="size-4" /> {t("New data: refresh")}
        </button>
      )}
    </div>
  );
}
