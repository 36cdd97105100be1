import type { ReactNode } from "react";
import { labelOf, type Visual } from "../../lib/model/report";
import { optionOf } from "../../lib/query/visual-queries";
import { useReport } from "../state/report-context";

/** The first choice is the default, and stays out of the link. */
function Choice({
  visual,
  option,
  label,
  choices,
}: {
  visual: Visual;
  option: string;
  label: string;
  choices: Record<string, string>;
}): ReactNode {
  const { view, setOption } = useReport();
  const names = Object.keys(choices);
  if (names.length < 2) return null;
  return (
    <select
      aria-label={label}
      className="control h-8 max-w-36 px-2 text-[13px]"
      value={names.find((name) => name === optionOf(view, visual, option)) ?? names[0]}
      onChange={({ target }) => setOption(visual, option, target.value === names[0] ? undefined : target.value)}
    >
      {names.map((name) => (
        <option key={name} value={name}>
          {choices[name]}
        </option>
      ))}
    </select>
  );
}

export function MeasureChoice({ visual }: { visual: Visual }): ReactNode {
  const { report } = useReport();
  return (
    <Choice
      visual={visual}
      option="measure"
      label="Measure"
      choices={Object.fromEntries(visual.measures.map((name) => [name, labelOf(report, name)]))}
    />
  );
}

export const FORECAST_METHODS = { auto: "Best tested", linear: "Straight line", last_month: "Last month" };

export function MethodChoice({ visual }: { visual: Visual }): ReactNode {
  return <Choice visual={visual} option="method" label="Method" choices={FORECAST_METHODS} />;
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
