import type { ReactNode } from "react";
import { labelOf, type Visual } from "../../lib/model/report";
import { chosenMeasure, optionOf } from "../../lib/query/visual-queries";
import { useReport } from "../state/report-context";

export function MeasureChoice({ visual }: { visual: Visual }): ReactNode {
  const { report, view, setOption } = useReport();
  if (visual.measures.length < 2) return null;
  return (
    <select
      aria-label="Measure"
      className="control h-8 max-w-36 px-2 text-[13px]"
      value={chosenMeasure(view, visual)}
      onChange={({ target }) =>
        setOption(visual, "measure", target.value === visual.measures[0] ? undefined : target.value)
      }
    >
      {visual.measures.map((name) => (
        <option key={name} value={name}>
          {labelOf(report, name)}
        </option>
      ))}
    </select>
  );
}

export function TableSearch({ visual, title }: { visual: Visual; title: string }): ReactNode {
  const { view, setOption } = useReport();
  const text = optionOf(view, visual, "search") ?? "";
  return (
    <input
      type="search"
      aria-label={`Search ${title}`}
      placeholder="Search"
      className="control h-8 w-32 text-base sm:w-52 sm:text-[13px]"
      value={text}
      onChange={({ target }) => setOption(visual, "search", target.value, text ? "replace" : "push")}
    />
  );
}
