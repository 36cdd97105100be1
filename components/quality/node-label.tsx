import { Database, FileText, type LucideIcon, Sigma, Table2 } from "lucide-react";
import type { ReactNode } from "react";
import { entry } from "../../lib/collections";
import { type LineageNode, nameOf } from "../../lib/model/lineage";
import type { Report } from "../../lib/model/report";
import { language, t } from "../../lib/words/words";

type Kind = LineageNode["kind"];

const ICONS: Record<Kind, [icon: LucideIcon, look: string]> = {
  files: [FileText, "text-muted"],
  source: [Database, "text-muted"],
  silver: [Table2, "text-muted"],
  gold: [Table2, "fill-warn/25 text-warn"],
  measure: [Sigma, "text-accent"],
};

export function KindIcon({ kind }: { kind: Kind }): ReactNode {
  const [Icon, look] = ICONS[kind];
  return <Icon aria-hidden className={`size-3.5 shrink-0 ${look}`} />;
}

export function kindName(kind: Kind): string {
  return {
    files: t("Files"),
    source: t("Source"),
    silver: t("Silver model"),
    gold: t("Gold model"),
    measure: t("Measure"),
  }[kind];
}

export function nodeLabel(report: Report, node: LineageNode): string {
  if (node.kind === "measure") return entry(report.measures, nameOf(node.id)).label;
  if (node.kind !== "files") return nameOf(node.id);
  return node.count === 1
    ? node.latest
    : t("{count} files", { count: node.count.toLocaleString(language()) });
}
