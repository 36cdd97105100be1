import { createContext, type ReactNode } from "react";
import type { Visual } from "../../lib/model/report";

/** What an editor lays over each panel. A published page has nothing. */
export const PanelOverlay = createContext<(visual: Visual) => ReactNode>(() => null);
