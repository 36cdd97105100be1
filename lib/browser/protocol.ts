import type { Plan } from "../query/compile";
import type { Row } from "../query/query";

/** The engine's files under `assets/engine/`, named after their content. */
export interface EngineFiles {
  worker: string;
  duckdbWorker: string;
  duckdb: string;
  parquet: string;
}

export type Request =
  { type: "start"; engineUrl: string; files: EngineFiles; reportUrl: string } | { type: "run"; id: number; plan: Plan };

export type Reply = { type: "rows"; id: number; rows: Row[] } | { type: "error"; id: number; message: string };
