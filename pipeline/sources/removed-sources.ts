import { entry } from "../../lib/collections";
import { plural, slug } from "../../lib/text";
import { type BuildContext, stemFor, store } from "../build/context";
import type { Domain, Source } from "../domain/domain";
import { stemOf } from "../reading/containers/file-names";
import { countedOnce } from "../silver/retired-batches";
import { loadedTally } from "../silver/tally";
import type { Build, SourceState } from "../warehouse/build-record";
import { matchName } from "./match-name";

/** A source that the domain no longer has keeps its bronze, from which the rest can be made again. */
export function setAsideRemovedSources(draft: Build, { sources }: Domain): void {
  for (const [name, state] of Object.entries(draft.sources)) {
    if (sources.some((source) => source.name === name)) continue;
    if (state.batches.length > 0)
      draft.removedSources = { ...draft.removedSources, [name]: { state: { ...state, rules: "" }, build: draft.id } };
    else delete draft.tables[`bronze.${name}`];
    delete draft.sources[name];
    for (const layer of ["silver", "refused"]) delete draft.tables[`${layer}.${name}`];
  }
}

function isRenamedTo(domain: Domain, source: Source, files: string[], name: string, state: SourceState): boolean {
  const isItsFile = (file: string): boolean =>
    files.includes(file) || matchName(stemOf(file), domain.sources, domain.name)?.source === source;
  return source.files.map(slug).includes(slug(name)) || state.batches.some(({ file }) => isItsFile(file));
}

/** Gives a source without batches those that it had before, under this name or another. `files` are its present ones. */
export async function resumeSource(context: BuildContext, source: Source, files: string[]): Promise<void> {
  const { domain, draft, local, notices } = context;
  const removed = draft.removedSources ?? {};
  if (draft.sources[source.name]?.batches.length) return;
  const name = [source.name, ...Object.keys(removed)].find((candidate) => {
    const state = removed[candidate]?.state;
    const isDeclared = domain.sources.some((other) => other.name === candidate);
    return state && (isDeclared ? candidate === source.name : isRenamedTo(domain, source, files, candidate, state));
  });
  if (!name) return;
  draft.sources[source.name] = entry(removed, name).state;
  delete removed[name];
  if (name === source.name) return;

  // A Delta table's files are in its own folder, so the rows are copied.
  for (const layer of ["bronze", "left_out"]) {
    const [old, renamed] = [draft.tables[`${layer}.${name}`], `${layer}.${source.name}`];
    if (!old) continue;
    await local.attach("work.stored", old);
    await store(context, renamed, await local.write("SELECT * FROM work.stored", stemFor(context, renamed)));
    delete draft.tables[`${layer}.${name}`];
  }
  notices.push(`The source ${source.name} carries on from the earlier loads of ${name}.`);
}

export function noticeRemovedSources({ draft, notices }: BuildContext): void {
  for (const [name, { state, build }] of Object.entries(draft.removedSources ?? {})) {
    if (build !== draft.id) continue;
    notices.push(
      `The domain no longer has the source ${name}. Its ${plural(loadedTally(countedOnce(state)).rows, "row")} stay in bronze, and count again if it is put back. ` +
        `If it was renamed, restore the build before this one, and add "files: [${name}]" to the new source.`,
    );
  }
}
