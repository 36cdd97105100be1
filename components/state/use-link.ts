import { useEffect, useMemo, useState } from "react";
import type { AnswerStore } from "../../lib/browser/answer-store";
import { lookUpMembers, unlistedValues } from "../../lib/members";
import type { Manifest } from "../../lib/model/manifest";
import type { Value } from "../../lib/selection";
import { type LinkProblem, parseView, type View } from "../../lib/view";

export interface Link {
  view: View;
  problems: LinkProblem[];
  /** Some of its members are still being looked up, so no figure may show yet. */
  isResolving: boolean;
}

async function lookUp(
  store: AnswerStore,
  wanted: [string, Value[]][],
): Promise<Manifest["members"]> {
  const found = wanted.map(async ([name, values]) => [
    name,
    await lookUpMembers(name, values, store.ask),
  ]);
  // If the engine fails, the visuals say so.
  return Promise.all(found).then(Object.fromEntries, () => ({}));
}

/**
 * The view that a query string means. Members of a dimension too large to list are looked up in the
 * data.
 */
export function useLink(search: string, manifest: Manifest, store: AnswerStore): Link {
  const typed = useMemo(() => parseView(search, manifest), [search, manifest]);
  const wanted = unlistedValues(manifest, typed.view.selection.filters);
  const key = wanted.length > 0 ? JSON.stringify(wanted) : undefined;
  const [found, setFound] = useState(new Map<string, Manifest["members"]>());
  const members = key === undefined ? undefined : found.get(key);
  useEffect(() => {
    if (key === undefined || members) return;
    lookUp(store, JSON.parse(key)).then((more) =>
      setFound((known) => new Map(known).set(key, more)),
    );
  }, [key, members, store]);
  return useMemo(() => {
    if (!members) return { ...typed, isResolving: key !== undefined };
    const vocabulary = { ...manifest, members: { ...manifest.members, ...members } };
    return { ...parseView(search, vocabulary), isResolving: false };
  }, [typed, key, members, search, manifest]);
}
