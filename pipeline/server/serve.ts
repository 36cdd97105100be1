import { once } from "node:events";
import fs from "node:fs";
import type { AddressInfo } from "node:net";
import path from "node:path";
import express from "express";
import { AssayError, messageOf } from "../errors";
import { compressText, staticFiles } from "./static-files";

export interface ServeOptions {
  out: string;
  port: number;
  host: string;
}

export interface RunningServer {
  url: string;
  close(): Promise<void>;
}

export async function serve({ out, port, host }: ServeOptions): Promise<RunningServer> {
  const site = path.resolve(out, "site");
  if (!fs.existsSync(path.join(site, "index.html")))
    throw new AssayError(`There is no site in ${site}. Run "assay build" first, or pass --out.`);
  const app = express().disable("x-powered-by").set("env", "production");
  app.use(compressText(), staticFiles(site));
  app.use((_, response) => response.status(404).sendFile("404.html", { root: site }));

  const server = app.listen(port, host);
  await once(server, "listening").catch((error: unknown) => {
    throw new AssayError(`Cannot listen on ${host}:${port} (${messageOf(error)}). Choose another --port or --host.`, {
      cause: error,
    });
  });
  return {
    url: `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}/`,
    async close() {
      server.close();
      server.closeAllConnections();
      await once(server, "close");
    },
  };
}
