import { useEffect, useReducer, useState } from "react";
import { useBusy } from "./busy";

/**
 * Fetches code while `isMissing`, and draws again when it has come. Suspense would do, but it holds
 * back what it reveals for 300 ms. A failure goes to the nearest error boundary.
 */
export function useLoading(isMissing: boolean, load: () => Promise<unknown>): void {
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  const [error, setError] = useState<Error>();
  useBusy(isMissing && !error);
  useEffect(() => {
    if (isMissing) load().then(redraw, setError);
  });
  if (error) throw error;
}
