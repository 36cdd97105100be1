import type { Plan } from "../query/compile";
import { type Database, openDatabase } from "./database";
import type { Reply, Request } from "./protocol";

let database: Database | undefined;

function reply(message: Reply): void {
  self.postMessage(message);
}

const wanted = new Set<number>();

async function run(id: number, plan: Plan): Promise<void> {
  wanted.add(id);
  try {
    const rows = await (database as Database).run(plan, () => wanted.has(id));
    if (rows) reply({ type: "rows", id, rows });
  } catch (error) {
    reply({ type: "error", id, message: error instanceof Error ? error.message : String(error) });
  } finally {
    wanted.delete(id);
  }
}

self.addEventListener("message", ({ data }: MessageEvent<Request>) => {
  if (data.type === "run") run(data.id, data.plan);
  else if (data.type === "cancel") wanted.delete(data.id);
  else
    database = openDatabase(data.engineUrl, data.files, data.reportUrl, (progress) =>
      reply({ type: "progress", progress }),
    );
});
