import { use, useLayoutEffect, useMemo, useSyncExternalStore } from "react";
import { flushSync } from "react-dom";
import { DARK, LIGHT, legibleAccent, type Theme, tint, withAccent } from "../../lib/drawing/theme";
import { ReportContext } from "./report-context";

const PREFERS_DARK = "(prefers-color-scheme: dark)";
let isPrinting = false;
/**
 * Kept here, since asking the browser makes it work out the page's styles, and every styled cell
 * asks.
 */
let isDark: boolean | undefined;

function subscribe(listener: () => void): () => void {
  const listening = new AbortController();
  const { signal } = listening;
  // It may have changed while nothing listened.
  isDark = undefined;
  const onChange = ({ matches }: MediaQueryListEvent): void => {
    isDark = matches;
    listener();
  };
  matchMedia(PREFERS_DARK).addEventListener("change", onChange, { signal });
  // Paper is white, and the page is copied for it as soon as this event returns.
  for (const type of ["beforeprint", "afterprint"]) {
    const onPrint = (): void => {
      isPrinting = type === "beforeprint";
      flushSync(listener);
    };
    window.addEventListener(type, onPrint, { signal });
  }
  return () => listening.abort();
}

function useBaseTheme(): Theme {
  return useSyncExternalStore(subscribe, () => {
    isDark ??= matchMedia(PREFERS_DARK).matches;
    return isDark && !isPrinting ? DARK : LIGHT;
  });
}

export function useTheme(): Theme {
  const theme = useBaseTheme();
  const accent = use(ReportContext)?.report.theme?.accent;
  return useMemo(() => withAccent(theme, accent), [theme, accent]);
}

/** Gives the page's links, tabs and chips a report's own colour. */
export function useAccent(accent: string | undefined): void {
  const theme = useBaseTheme();
  useLayoutEffect(() => {
    if (!accent) return;
    const color = legibleAccent(theme, accent);
    document.documentElement.style.setProperty("--accent", color);
    document.documentElement.style.setProperty("--accent-soft", tint(theme, color, 0.1));
  }, [theme, accent]);
}

export function isBeingPrinted(): boolean {
  return isPrinting;
}
