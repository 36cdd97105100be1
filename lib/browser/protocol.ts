import type { Row } from "../model/query";
import type { Plan } from "../query/compile";

export type ExecutorName = "arrays" | "duckdb";

/** The engine's files under `assets/engine/`, named after their content. */
export interface EngineFiles {
  /** The script of each executor. */
  workers: Record<ExecutorName, string>;
  duckdbWorker: string;
  /** In parts, in order. */
  duckdb: string[];
  parquet: string;
}

/** Bytes of data, for the downloads under way. */
export interface Progress {
  loaded: number;
  total: number;
}

export interface Start {
  engineUrl: string;
  files: EngineFiles;
  reportUrl: string;
}

export type Request =
  | ({ type: "start" } & Start)
  | { type: "run"; id: number; plan: Plan }
  | { type: "cancel"; id: number };

export type Reply =
  | { type: "rows"; id: number; rows: Row[] | "declined" }
  | { type: "error"; id: number; message: string }
  | { type: "progress"; progress: Progress };
