import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import type { EngineFiles } from "../lib/browser/protocol";
import { hashBytes, listFolder, remove, writeAtomically } from "../pipeline/files";
import { PACKAGE_ROOT } from "../pipeline/package";

function packageFile(file: string): Buffer {
  return fs.readFileSync(path.join(PACKAGE_ROOT, "node_modules", file));
}

/** A private window keeps no file of over 5 MB in its cache; each part gzips to less. */
const PART_BYTES = 12_000_000;

function inParts(bytes: Buffer): Buffer[] {
  const starts = Array.from(
    { length: Math.ceil(bytes.length / PART_BYTES) },
    (_, index) => index * PART_BYTES,
  );
  return starts.map((start) => bytes.subarray(start, start + PART_BYTES));
}

export function bundleWorker(file: string): Uint8Array {
  const { outputFiles } = buildSync({
    entryPoints: [path.join(PACKAGE_ROOT, "lib/browser", file)],
    bundle: true,
    minify: true,
    write: false,
    target: "es2022",
    // The decoder looks for its own file only when it is not handed one.
    logOverride: { "empty-import-meta": "silent" },
  });
  return outputFiles[0]?.contents as Uint8Array;
}

/** Writes the browser's query engine under names that follow its content. */
export function writeEngineAssets(folder: string): void {
  const written = new Set<string>();
  const add = (name: string, extension: string, bytes: Uint8Array): string => {
    const file = `${name}-${hashBytes(bytes)}.${extension}`;
    written.add(file);
    // Gzipped, but not named .gz: some hosts would unpack that on the way and others would not.
    if (!fs.existsSync(path.join(folder, file)))
      writeAtomically(
        path.join(folder, file),
        extension === "bin" ? gzipSync(bytes, { level: 9 }) : bytes,
      );
    return file;
  };
  const files: EngineFiles = {
    workers: {
      arrays: add("arrays", "js", bundleWorker("array-worker.ts")),
      duckdb: add("worker", "js", bundleWorker("duckdb-worker.ts")),
    },
    duckdbWorker: add(
      "duckdb",
      "js",
      packageFile("@duckdb/duckdb-wasm/dist/duckdb-browser-eh.worker.js"),
    ),
    duckdb: inParts(packageFile("@duckdb/duckdb-wasm/dist/duckdb-eh.wasm")).map((part) =>
      add("duckdb", "bin", part),
    ),
    parquet: add("parquet", "bin", packageFile("parquet-wasm/esm/parquet_wasm_bg.wasm")),
  };
  for (const file of listFolder(folder)) if (!written.has(file)) remove(path.join(folder, file));
  writeAtomically(path.join(folder, "files.json"), JSON.stringify(files));
}
