import { createContext, type ReactNode, use, useCallback, useLayoutEffect, useState } from "react";
import { useFrameAfter } from "./use-frame-after";
import { useIsViewComing } from "./use-next-view";

const BusyContext = createContext<(change: number) => void>(() => undefined);

const IdleContext = createContext(false);

/** True from the first moment that the page has shown all its figures. */
export function useIsIdle(): boolean {
  return use(IdleContext);
}

/** Keeps `<main aria-busy>` true while the flag is. It changes before the browser paints. */
export function useBusy(isBusy: boolean): void {
  const count = use(BusyContext);
  useLayoutEffect(() => {
    if (!isBusy) return;
    count(1);
    return () => count(-1);
  }, [isBusy, count]);
}

export function Main({ children }: { children: ReactNode }): ReactNode {
  const [waiting, setWaiting] = useState(0);
  const count = useCallback((change: number) => setWaiting((current) => current + change), []);
  // A frame later, since a page that has just mounted has not yet said that it is busy.
  const hasSettled = useFrameAfter(waiting === 0);
  const isViewComing = useIsViewComing();
  return (
    <main aria-busy={waiting > 0 || isViewComing} className="page-width pb-8">
      <BusyContext value={count}>
        <IdleContext value={hasSettled}>{children}</IdleContext>
      </BusyContext>
    </main>
  );
}

export function Skeleton({ className = "absolute inset-0" }: { className?: string }): ReactNode {
  useBusy(true);
  return <div className={`skeleton ${className}`} />;
}
