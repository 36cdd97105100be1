// The names under which new files are stored, where their own would give other figures than the
// user means.
import path from "node:path";
import { entry, sum, unique } from "../../lib/collections";
import type { TableChange } from "../../lib/studio/state";
import { DATA_FOLDER } from "../domain/domain";
import { inLoadOrder, stemOf } from "../reading/containers/file-names";
import type { Build } from "../warehouse/build-record";
import type { Trial } from "./trial";
import { waitingFolder } from "./uploads";

/** A file that has this share of another's rows is taken for its next version. */
const NEARLY_ALL = 0.9;

/** A sheet or a zip's member goes by the file that holds it. */
function filesOf({ sources }: Build, table: string): [file: string, rows: number][] {
  return entry(sources, table).batches.map(({ file, rows }) => [
    file.replace(/(?<=\.zip)\/.*|#[^/]*$/i, ""),
    rows,
  ]);
}

/**
 * Where two files have the same key, the later name wins. Undefined if the file's own is the last
 * already.
 */
function winningName(name: string, others: string[]): string | undefined {
  const last = inLoadOrder([...others, name]).at(-1) as string;
  if (last === name) return undefined;
  const [, stem, copy = "1"] = stemOf(last).match(/^(.*?)(?: \((\d+)\).*)?$/s) ?? [];
  return `${stem} (${Number(copy) + 1}) ${path.posix.basename(name)}`;
}

/** By waiting file. `changes` and `build` are those of the trial under the files' own names. */
export function betterNames(
  home: string,
  trial: Trial,
  changes: TableChange[],
  build: Build,
): Record<string, string> {
  const names: Record<string, string> = {};
  for (const [file, place] of Object.entries(trial.arrivals)) {
    const stored = file.slice(DATA_FOLDER.length + 1);
    const fed = changes.filter(({ table }) =>
      filesOf(build, table).some(([one]) => one === stored),
    );
    const older = fed
      .flatMap(({ table }) => filesOf(build, table))
      .filter(([one]) => !(`${DATA_FOLDER}/${one}` in trial.arrivals));
    const others = unique(older.map(([one]) => one)).filter((one) => !one.includes("/"));
    const repeated = sum(fed.map(({ known, replaced }) => known + replaced.after.rows));
    const isAlone = Object.keys(trial.arrivals).length === 1 && others.length === 1;
    const isNextVersion =
      isAlone &&
      path.extname(others[0] ?? "") === path.extname(stored) &&
      repeated >= NEARLY_ALL * sum(older.map(([, rows]) => rows));
    const mayHaveLost = fed.some(({ known }) => known > 0) && !trial.namesakes.includes(stored);
    const name =
      isNextVersion && trial.namesakes.length === 0
        ? others[0]
        : mayHaveLost && winningName(stored, others);
    if (name) names[path.relative(waitingFolder(home), place).replaceAll(path.sep, "/")] = name;
  }
  return names;
}
