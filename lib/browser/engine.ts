import type { Plan } from "../query/compile";
import type { Row } from "../query/query";
import { downloadJson } from "./download";
import type { EngineFiles, Reply, Request } from "./protocol";

/** The page's handle on the worker that downloads, decodes and queries. */
export interface Engine {
  run(plan: Plan): Promise<Row[]>;
  stop(): void;
}

export async function startEngine(siteUrl: string, reportUrl: string): Promise<Engine> {
  const engineUrl = `${siteUrl}assets/engine/`;
  const files = await downloadJson<EngineFiles>(`${engineUrl}files.json`, { cache: "no-cache" });
  const worker = new Worker(engineUrl + files.worker);
  const send = (request: Request): void => worker.postMessage(request);
  const waiting = new Map<number, { resolve(rows: Row[]): void; reject(error: Error): void }>();
  let nextId = 0;

  const crashed = new Promise<never>((_, reject) => {
    worker.addEventListener("error", () => reject(new Error("The query engine could not start.")));
  });
  // Reported through `run`, when a figure needs the engine.
  crashed.catch(() => undefined);
  worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => {
    if (data.type === "rows") waiting.get(data.id)?.resolve(data.rows);
    else waiting.get(data.id)?.reject(new Error(data.message));
    waiting.delete(data.id);
  });
  send({ type: "start", engineUrl, files, reportUrl });

  return {
    run(plan) {
      const id = nextId++;
      send({ type: "run", id, plan });
      return Promise.race([crashed, new Promise<Row[]>((resolve, reject) => waiting.set(id, { resolve, reject }))]);
    },
    stop: () => worker.terminate(),
  };
}
