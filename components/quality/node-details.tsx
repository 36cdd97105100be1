import { X } from "lucide-react";
import type { ReactNode } from "react";
import { entry, unique } from "../../lib/collections";
import { inputsOf, readersOf } from "../../lib/lineage/links";
import {
  type FilesNode,
  type LineageGraph,
  type LineageNode,
  nameOf,
  type TableNode,
} from "../../lib/model/lineage";
import type { SourceQuality } from "../../lib/model/quality";
import { translate } from "../../lib/words/localise";
import { t } from "../../lib/words/words";
import { useReport } from "../state/report-context";
import { KindIcon, kindName, nodeLabel } from "./node-label";

const FILES_NAMED = 8;

function Part({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <div className="mt-3">
      <h5 className="mb-1 text-xs font-medium text-muted">{title}</h5>
      {children}
    </div>
  );
}

function Links({
  title,
  nodes,
  onChoose,
}: {
  title: string;
  nodes: LineageNode[];
  onChoose(id: string): void;
}): ReactNode {
  const { report } = useReport();
  if (nodes.length === 0) return null;
  return (
    <Part title={title}>
      <ul className="flex flex-wrap gap-1">
        {nodes.map((node) => (
          <li key={node.id} className="min-w-0">
            <button
              type="button"
              className="flex h-6 max-w-full items-center gap-1 rounded-md border border-line bg-surface px-1.5 text-xs hover:border-muted"
              onClick={() => onChoose(node.id)}
            >
              <KindIcon kind={node.kind} />
              <span className="truncate">{nodeLabel(report, node)}</span>
            </button>
          </li>
        ))}
      </ul>
    </Part>
  );
}

function Columns({
  node: { columns, unlisted },
  graph,
}: {
  node: TableNode;
  graph: LineageGraph;
}): ReactNode {
  return (
    <Part title={t("Columns")}>
      <ul className="text-xs">
        {columns.map(({ name, type, description }) => (
          <li key={name} className="border-t border-line py-1">
            <span className="flex justify-between gap-2">
              <span className="font-medium">{name}</span>{" "}
              <span className="shrink-0 text-muted">
                {type.replace(/[( ].*/, "").toLowerCase()}
              </span>
            </span>
            {description && <p className="text-muted">{translate(graph, description)}</p>}
          </li>
        ))}
      </ul>
      {unlisted > 0 && (
        <p className="border-t border-line pt-1 text-xs text-muted">
          {t("Private or undeclared, and not listed: {count}", { count: unlisted })}
        </p>
      )}
    </Part>
  );
}

function Files({ node, sources }: { node: FilesNode; sources: SourceQuality[] }): ReactNode {
  const { format } = useReport();
  const loads = sources.find(({ name }) => name === nameOf(node.id))?.files ?? [];
  const latest = unique(loads.map(({ file }) => file).reverse()).slice(0, FILES_NAMED);
  return (
    <Part title={t("Last loaded")}>
      <ul className="text-xs">
        {latest.map((file) => (
          <li key={file} className="border-t border-line py-1">
            {file}
          </li>
        ))}
      </ul>
      {node.count > latest.length && (
        <p className="border-t border-line pt-1 text-xs text-muted">
          {t("and {count} more", { count: format.exact(node.count - latest.length, "integer") })}
        </p>
      )}
    </Part>
  );
}

interface DetailsProps {
  node: LineageNode;
  graph: LineageGraph;
  sources: SourceQuality[];
  onChoose(id: string | undefined): void;
}

export function NodeDetails({ node, graph, sources, onChoose }: DetailsProps): ReactNode {
  const { report, format } = useReport();
  const description =
    node.kind === "measure"
      ? entry(report.measures, nameOf(node.id)).description
      : node.kind !== "files" && translate(graph, node.description ?? "");
  return (
    <>
      <div className="flex items-start justify-between gap-2">
        <h4 className="font-semibold">{nodeLabel(report, node)}</h4>
        <button
          type="button"
          aria-label={t("Close")}
          className="-m-1 rounded-md p-1.5 text-muted hover:bg-raised"
          onClick={() => onChoose(undefined)}
        >
          <X aria-hidden className="size-4" />
        </button>
      </div>
      <p className="flex items-center gap-1 text-xs text-muted">
        <KindIcon kind={node.kind} />
        {kindName(node.kind)}
        {node.kind !== "measure" && (
          <span>
            · <data value={node.rows}>{format.exact(node.rows, "integer")}</data>{" "}
            {node.rows === 1 ? t("row") : t("rows")}
          </span>
        )}
      </p>
      {description && <p className="mt-2 text-[13px]">{description}</p>}
      {node.kind === "measure" && node.definition && (
        <Part title={t("Formula")}>
          <code className="block font-mono text-xs whitespace-pre-wrap">{node.definition}</code>
        </Part>
      )}
      {node.kind === "files" && node.count > 1 && <Files node={node} sources={sources} />}
      {"columns" in node && <Columns node={node} graph={graph} />}
      <Links title={t("Made from")} nodes={inputsOf(graph.nodes, node.id)} onChoose={onChoose} />
      <Links title={t("Used by")} nodes={readersOf(graph.nodes, node.id)} onChoose={onChoose} />
    </>
  );
}
