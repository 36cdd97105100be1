import { createContext, use, useEffect, useState } from "react";
import type { Edit } from "../lib/studio/edits";
import type { Outcome, StudioState } from "../lib/studio/state";
import { call } from "./server";

export const STEPS = {
  check: "Check",
  model: "Model",
  design: "Design",
  report: "Report",
  refresh: "Refresh",
  share: "Share",
} as const;
export type Step = keyof typeof STEPS;

/** Work that the page does itself. */
export interface Sending {
  label: string;
  share: number;
  cancel(): void;
}

export interface StudioTools {
  state: StudioState;
  isWorking: boolean;
  go(step: Step): void;
  /** Shows why it failed, if it does, and then gives undefined. */
  attempt<T>(work: () => Promise<T>): Promise<T | undefined>;
  /** Throws, for a form that shows the reason itself. */
  tryEdit(edit: Edit, seen?: number): Promise<Outcome>;
  edit(edit: Edit): Promise<Outcome | undefined>;
  setSending(sending: Sending | undefined): void;
}

export const StudioContext = createContext<StudioTools | undefined>(undefined);

export function useStudio(): StudioTools {
  return use(StudioContext) as StudioTools;
}

/** Asks the server about the data, again after each build. */
export function useAsked<T>(action: string, input: object | undefined): T | undefined {
  const { built } = useStudio().state;
  const key = built && input && JSON.stringify([action, input, built.manifest.builtAt]);
  const [found, setFound] = useState<{ key: string; value: T }>();
  useEffect(() => {
    if (!key) return;
    const [name, given] = JSON.parse(key);
    // It fails only while a build takes the data away, and is then asked again.
    call<T>(name, given).then(
      (value) => setFound({ key, value }),
      () => undefined,
    );
  }, [key]);
  return found?.key === key ? found?.value : undefined;
}
