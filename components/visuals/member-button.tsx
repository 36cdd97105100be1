import type { ReactNode } from "react";
import { filterOn, type Value } from "../../lib/selection";
import { pickValue } from "../charts/picking";
import { useReport } from "../state/report-context";

/** A member's name, which chooses it as a click on its mark would. */
export function MemberButton({
  dimension,
  value,
  className,
}: {
  dimension: string;
  value: Value;
  className: string;
}): ReactNode {
  const state = useReport();
  return (
    <button
      type="button"
      aria-pressed={filterOn(state.view.selection, dimension).include.includes(value)}
      className={`rounded px-1 -outline-offset-2 aria-pressed:bg-accent-soft ${className}`}
      onClick={(event) => pickValue(state, dimension, value, event)}
    >
      {state.format.member(value, dimension)}
    </button>
  );
}
