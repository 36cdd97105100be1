import type { Report } from "./report";

export interface LineageColumn {
  name: string;
  /** Its SQL type. */
  type: string;
  description?: string;
}

interface Linked {
  /** A table's name, with its layer; `bronze.<source>` for files; `measure.<name>`. */
  id: string;
  /** The ids of what it reads directly. */
  from: string[];
}

/** All the files of one source, however many they are. */
export interface FilesNode extends Linked {
  kind: "files";
  count: number;
  latest: string;
  rows: number;
}

export interface TableNode extends Linked {
  kind: "source" | "silver" | "gold";
  rows: number;
  description?: string;
  columns: LineageColumn[];
  /** How many more columns it has, which are private or which the domain does not name. */
  unlisted: number;
}

/** Its label and its description are in the report. */
export interface MeasureNode extends Linked {
  kind: "measure";
  /** As the report's author wrote it. A what-if parameter has none. */
  definition?: string;
}

export type LineageNode = FilesNode | TableNode | MeasureNode;

export interface LineageGraph extends Pick<Report, "translations"> {
  nodes: LineageNode[];
}

/** A node's id without its layer. */
export function nameOf(id: string): string {
  return id.slice(id.indexOf(".") + 1);
}
