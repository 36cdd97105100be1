import { useSyncExternalStore } from "react";
import { flushSync } from "react-dom";

/** The colours that charts need as values; the rest of the page reads its own from CSS. */
export interface Theme {
  /** Told apart by lightness as well as hue, so that they also work for colour-blind readers. */
  series: string[];
  ink: string;
  muted: string;
  line: string;
  surface: string;
  raised: string;
}

const LIGHT: Theme = {
  series: ["#1f5fa8", "#e0912f", "#12806f", "#5b4b9e", "#3d8fbd", "#a8476f", "#66768a"],
  ink: "#17202c",
  muted: "#586474",
  line: "#dde1e7",
  surface: "#ffffff",
  raised: "#e8ebf0",
};

const DARK: Theme = {
  series: ["#5d9fe8", "#f2b25c", "#45bda8", "#a697ea", "#86cdf0", "#e48bb0", "#9cabbd"],
  ink: "#e9edf2",
  muted: "#a0acbb",
  line: "#303b4a",
  surface: "#181f29",
  raised: "#28323f",
};

const PREFERS_DARK = "(prefers-color-scheme: dark)";
let isPrinting = false;

function subscribe(listener: () => void): () => void {
  const listening = new AbortController();
  const { signal } = listening;
  matchMedia(PREFERS_DARK).addEventListener("change", listener, { signal });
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

export function useTheme(): Theme {
  return useSyncExternalStore(subscribe, () => (!isPrinting && matchMedia(PREFERS_DARK).matches ? DARK : LIGHT));
}

export function seriesColor({ series }: Theme, index: number): string {
  return series[index % series.length] as string;
}

/** A colour faded towards the surface; strength 1 leaves it whole. */
export function tint(theme: Theme, color: string, strength: number): string {
  const channel = (hex: string, at: number): number => Number.parseInt(hex.slice(at, at + 2), 16);
  const mixed = [1, 3, 5].map((at) =>
    Math.round(channel(color, at) * strength + channel(theme.surface, at) * (1 - strength)),
  );
  return `rgb(${mixed.join(", ")})`;
}
