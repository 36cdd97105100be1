import { useLayoutEffect, useSyncExternalStore } from "react";
import { flushSync } from "react-dom";
import { type Asker, askAhead } from "../../lib/browser/rounds";
import type { View } from "../../lib/view";

/**
 * Past this, a click would seem to have been missed, so the selection is shown without its figures.
 */
const LONGEST_WAIT_MS = 80;
/** What the reader does next must build on the selection that they have just made. */
const NEXT_ACTS = ["pointerdown", "keydown", "click"];

const askers = new Set<Asker>();
const listeners = new Set<() => void>();
let isWaiting = false;

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

function setWaiting(value: boolean): void {
  isWaiting = value;
  for (const listener of listeners) listener();
}

export function useAsker(asker: Asker): void {
  useLayoutEffect(() => {
    askers.add(asker);
    return () => void askers.delete(asker);
  }, [asker]);
}

export function useIsViewComing(): boolean {
  return useSyncExternalStore(subscribe, () => isWaiting);
}

/**
 * Computes a view's figures before `show` shows it, so that the page is drawn once and does not
 * blink.
 */
export function showWhenAnswered(view: View, show: () => void): void {
  const waiting = new AbortController();
  const { signal } = waiting;

  function end(last?: () => void): void {
    if (signal.aborted) return;
    // At once, so that the visuals want their answers before these are given up.
    flushSync(() => {
      last?.();
      setWaiting(false);
    });
    waiting.abort();
  }

  const showNow = (): void => end(show);
  setWaiting(true);
  setTimeout(showNow, LONGEST_WAIT_MS);
  for (const act of NEXT_ACTS) window.addEventListener(act, showNow, { capture: true, signal });
  // Only the browser's own Back and Forward are trusted.
  window.addEventListener("popstate", ({ isTrusted }) => isTrusted && end(), { signal });
  askAhead([...askers], view, signal).then(showNow, showNow);
}
