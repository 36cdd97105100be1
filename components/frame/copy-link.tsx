import { Check, Link } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { t } from "../../lib/words/words";

export function CopyLink(): ReactNode {
  const [isCopied, setCopied] = useState(false);
  useEffect(() => {
    if (!isCopied) return;
    const timer = setTimeout(() => setCopied(false), 2000);
    return () => clearTimeout(timer);
  }, [isCopied]);

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(location.href);
      setCopied(true);
    } catch {
      // A site on plain HTTP has no clipboard.
      prompt(t("Copy link"), location.href);
    }
  }

  return (
    <button type="button" className="control" onClick={copy}>
      {isCopied ? <Check className="size-4 text-good" /> : <Link className="size-4" />}
      <span className="max-sm:sr-only">{t("Copy link")}</span>
      <span role="status" className="sr-only">
        {isCopied && t("Link copied")}
      </span>
    </button>
  );
}
