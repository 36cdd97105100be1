import { useSyncExternalStore } from "react";
import { reportUrl } from "../../lib/browser/site";
import { useReport } from "./report-context";
import { readStored, writeStored } from "./storage";

/** Name -> address below the report's own. */
type Saved = Record<string, string>;

export interface SavedViews {
  views: Saved;
  /** Saves an address of this report under a name, in place of the view called `replacing`. */
  save(name: string, address: string, replacing?: string): void;
  forget(name: string): void;
}

const listeners = new Set<() => void>();

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  window.addEventListener("storage", listener);
  return () => {
    listeners.delete(listener);
    window.removeEventListener("storage", listener);
  };
}

/** They stay in this browser. To share one, the reader sends its link. */
export function useSavedViews(): SavedViews {
  const base = reportUrl(useReport().manifest.domain);
  const key = `assay.views.${new URL(base).pathname}`;
  const views: Saved = JSON.parse(useSyncExternalStore(subscribe, () => JSON.stringify(readStored<Saved>(key) ?? {})));
  const write = (next: Saved, without: string | undefined): void => {
    writeStored(key, Object.fromEntries(Object.entries(next).filter(([name]) => name !== without)));
    for (const listener of listeners) listener();
  };
  return {
    views,
    save: (name, address, replacing) =>
      write({ ...views, [name]: address.slice(base.length) }, replacing === name ? undefined : replacing),
    forget: (name) => write(views, name),
  };
}
