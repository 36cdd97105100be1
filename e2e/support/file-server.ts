import { once } from "node:events";
import express from "express";

/**
 * A host that knows nothing of Assay: files under a path, no header of ours, and no part of a file.
 */
export async function fileServer(folder, basePath) {
  const server = express()
    .use(basePath || "/", express.static(folder, { acceptRanges: false }))
    .listen(0, "127.0.0.1");
  await once(server, "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}${basePath}/`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
