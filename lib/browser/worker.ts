import { type Database, openDatabase } from "./database";
import type { Reply, Request } from "./protocol";

let database: Database | undefined;

function reply(message: Reply): void {
  self.postMessage(message);
}

self.addEventListener("message", async ({ data }: MessageEvent<Request>) => {
  if (data.type === "start") {
    database = openDatabase(data.engineUrl, data.files, data.reportUrl);
    return;
  }
  try {
    reply({ type: "rows", id: data.id, rows: await (database as Database).run(data.plan) });
  } catch (error) {
    reply({ type: "error", id: data.id, message: error instanceof Error ? error.message : String(error) });
  }
});
