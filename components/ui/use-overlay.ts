import { type ComponentProps, useCallback, useRef, useState } from "react";
import { useLoading } from "../state/use-loading";
import { type LazyModule, lazyModule } from "./lazy-module";
import type * as Overlays from "./overlays";

const OPENING_KEYS = ["ArrowDown", "Enter", " "];

export const OVERLAYS = lazyModule(() => import("./overlays"));

interface Overlay {
  trigger: ComponentProps<"button">;
  /** Set while it is open. */
  open?: typeof Overlays;
  props: Omit<Overlays.OverlayProps, "label">;
}

/**
 * The state of a button that opens a menu, a list or a panel. It opens once the code of its
 * `content` has come too.
 */
export function useOverlay(
  kind: "menu" | "listbox" | "dialog",
  content: LazyModule<unknown> = OVERLAYS,
): Overlay {
  const [isOpen, setOpen] = useState(false);
  const button = useRef<HTMLButtonElement>(null);
  const isReady = Boolean(OVERLAYS.value && content.value);
  useLoading(isOpen && !isReady, () => Promise.all([OVERLAYS.load(), content.load()]));
  const onClose = useCallback(() => setOpen(false), []);
  return {
    trigger: {
      ref: button,
      "aria-haspopup": kind,
      "aria-expanded": isOpen,
      onClick({ currentTarget }) {
        // Safari gives a clicked button no focus, so there would be none to give back.
        currentTarget.focus();
        setOpen(!isOpen);
      },
      onKeyDown(event) {
        // Left to become a click, a key would pass for a screen reader's, and no item would take
        // the focus.
        if (!OPENING_KEYS.includes(event.key)) return;
        event.preventDefault();
        setOpen(event.key === "ArrowDown" || !isOpen);
      },
    },
    open: isOpen && isReady ? OVERLAYS.value : undefined,
    props: { button, onClose },
  };
}
