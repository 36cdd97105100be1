import { createContext, type ReactNode, use, useCallback, useLayoutEffect, useState } from "react";

const BusyContext = createContext<(change: number) => void>(() => undefined);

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
  return (
    <main aria-busy={waiting > 0} className="page-width pb-8">
      <BusyContext value={count}>{children}</BusyContext>
    </main>
  );
}

export function Skeleton({ className = "absolute inset-0" }: { className?: string }): ReactNode {
  useBusy(true);
  return <div className={`skeleton ${className}`} />;
}
