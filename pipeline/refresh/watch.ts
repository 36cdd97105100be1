import fs from "node:fs";
import path from "node:path";
import { contentsOf } from "../reading/containers/folder";

const POLL_MS = 500;
/** A file that has not changed for this long is taken to be completely written. */
const QUIET_MS = 3000;

function stateOf(folder: string): string {
  if (!fs.existsSync(folder)) return "";
  const { root, files: names } = contentsOf(folder);
  const files = names.map((name) => [name, fs.statSync(path.join(root, name), { throwIfNoEntry: false })] as const);
  return JSON.stringify(files.flatMap(([name, stats]) => (stats?.isFile() ? [[name, stats.size, stats.mtimeMs]] : [])));
}

/** Calls back once a folder's files have changed and then rested. It polls, since network drives send no events. */
export function watchFolder(folder: string, onSettled: () => void): () => void {
  let seen = stateOf(folder);
  let changedAt: number | undefined;
  const timer = setInterval(() => {
    const now = stateOf(folder);
    if (now !== seen) [seen, changedAt] = [now, Date.now()];
    else if (changedAt && Date.now() - changedAt >= QUIET_MS) {
      changedAt = undefined;
      onSettled();
    }
  }, POLL_MS);
  return () => clearInterval(timer);
}
