import { useSyncExternalStore } from "react";
import { reportUrl } from "../../lib/browser/site";
import { useReport } from "./report-context";
import { readStored, writeStored } from "./storage";
import { windowEvent } from "./window-event";

/** Name -> address below the report's own. */
type Saved = Record<string, string>;

export interface SavedViews {
  views: Saved;
  /** Saves an address of this report under a name, in place of the view called `replacing`. */
  save(name: string, address: string, replacing?: string): void;
  forget(name: string): void;
}

const { subscribe, announce } = windowEvent("storage");

/** They stay in this browser. To share one, the reader sends its link. */
export function useSavedViews(): SavedViews {
  const base = reportUrl(useReport().manifest.domain);
  const key = `assay.views.${new URL(base).pathname}`;
  const views: Saved = JSON.parse(
    useSyncExternalStore(subscribe, () => JSON.stringify(readStored<Saved>(key) ?? {})),
  );
  const write = (next: Saved, without: string | undefined): void => {
    writeStored(key, Object.fromEntries(Object.entries(next).filter(([name]) => name !== without)));
    announce();
  };
  return {
    views,
    save: (name, address, replacing) =>
      write(
        { ...views, [name]: address.slice(base.length) },
        replacing === name ? undefined : replacing,
      ),
    forget: (name) => write(views, name),
  };
}
