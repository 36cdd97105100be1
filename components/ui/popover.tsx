import { type ReactNode, useEffect, useLayoutEffect, useRef, useState } from "react";

interface PopoverProps {
  /** Names the panel, and the button if its face is only an icon. */
  label: string;
  face: ReactNode;
  isIconOnly?: boolean;
  buttonClass: string;
  panelClass: string;
  children(close: () => void): ReactNode;
}

const EDGE = 12;

/** A button with a panel under it, which Escape, a click elsewhere or tabbing away closes. */
export function Popover({ label, face, isIconOnly, buttonClass, panelClass, children }: PopoverProps): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const button = useRef<HTMLButtonElement>(null);
  const panel = useRef<HTMLDivElement>(null);
  const close = (): void => {
    setOpen(false);
    button.current?.focus();
  };

  useLayoutEffect(() => {
    if (!isOpen || !panel.current) return;
    const { left, right } = panel.current.getBoundingClientRect();
    const shift = Math.max(EDGE - left, Math.min(0, document.documentElement.clientWidth - EDGE - right));
    panel.current.style.translate = `${shift}px`;
    panel.current.querySelector<HTMLElement>("input, button, select, a")?.focus({ preventScroll: true });
  }, [isOpen]);

  useEffect(() => {
    if (!isOpen) return;
    const listening = new AbortController();
    const { signal } = listening;
    const closeIfOutside = ({ target }: Event): void => {
      if (!button.current?.parentElement?.contains(target as Node)) setOpen(false);
    };
    const closeOnEscape = (event: KeyboardEvent): void => {
      if (event.key !== "Escape") return;
      // Or a dialog around it would close too.
      event.preventDefault();
      setOpen(false);
      button.current?.focus();
    };
    document.addEventListener("pointerdown", closeIfOutside, { signal });
    document.addEventListener("focusin", closeIfOutside, { signal });
    document.addEventListener("keydown", closeOnEscape, { signal });
    return () => listening.abort();
  }, [isOpen]);

  return (
    <div className="relative">
      <button
        ref={button}
        type="button"
        aria-label={isIconOnly ? label : undefined}
        aria-haspopup="dialog"
        aria-expanded={isOpen}
        className={buttonClass}
        onClick={() => setOpen(!isOpen)}
      >
        {face}
      </button>
      {isOpen && (
        <div ref={panel} role="dialog" aria-label={label} className={`popover left-0 ${panelClass}`}>
          {children(close)}
        </div>
      )}
    </div>
  );
}
