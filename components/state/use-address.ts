import { useSyncExternalStore } from "react";
import { windowEvent } from "./window-event";

const { subscribe, announce } = windowEvent("popstate");

/** The page's address; undefined while the exported HTML is being taken over. */
export function useAddress(): string | undefined {
  return useSyncExternalStore(
    subscribe,
    () => location.href,
    () => undefined,
  );
}

export function navigate(address: string, mode: "push" | "replace" = "push"): void {
  // Next wraps these methods to fetch routes of its own, which a published site does not have.
  const isStep = mode === "push" && new URL(address, location.href).href !== location.href;
  History.prototype[isStep ? "pushState" : "replaceState"].call(history, null, "", address);
  announce();
}
