import { createRoot } from "react-dom/client";
import { setHost } from "../lib/browser/site";
import { loadKinds, VISUAL_TYPES } from "../lib/visuals/registry";
import { Studio } from "./frame/studio";
import { listen, ROOT, startPreviewEngine } from "./server";

setHost({ siteUrl: ROOT, startEngine: startPreviewEngine });
listen();
await loadKinds(VISUAL_TYPES);
createRoot(document.getElementById("studio") as HTMLElement).render(<Studio />);
