import type { FormEvent, ReactNode } from "react";
import { t } from "../../lib/words/words";
import { useReport } from "../state/report-context";

const ENDS = ["from", "to"] as const;

/** Applied on submit, because a date that is being typed passes through years such as 0002. */
export function DateRange(): ReactNode {
  const { view, select } = useReport();
  const { selection } = view;

  function apply(event: FormEvent<HTMLFormElement>): void {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const [from, to] = ENDS.map((end) => String(form.get(end)) || undefined);
    select(from && to && from > to ? { ...selection, from: to, to: from } : { ...selection, from, to });
  }

  return (
    <form key={`${selection.from} ${selection.to}`} onSubmit={apply} className="flex flex-col gap-2 p-1">
      {ENDS.map((end) => (
        <label key={end} className="flex items-center justify-between">
          {end === "from" ? t("From") : t("To")}
          <input type="date" name={end} max="9999-12-31" defaultValue={selection[end]} className="control w-44" />
        </label>
      ))}
      <button type="submit" className="control justify-center font-medium">
        {t("Apply")}
      </button>
    </form>
  );
}
