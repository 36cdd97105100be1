import { Lock, X } from "lucide-react";
import type { ReactNode } from "react";
import { describeDates, describeSelection } from "../../lib/describe";
import { labelOf } from "../../lib/model/report";
import { NO_SELECTION, type Selection, toggle } from "../../lib/selection";
import { t } from "../../lib/words/words";
import { type ReportState, useReport } from "../state/report-context";

interface Chip {
  text: string;
  /** The selection without it. */
  rest: Selection;
}

export function chipsOf({ report, format, view }: ReportState): Chip[] {
  const { selection } = view;
  const chips = Object.entries(selection.filters).flatMap(([dimension, filter]) =>
    (["include", "exclude"] as const).flatMap((side) =>
      filter[side].map(
        (value): Chip => ({
          text: `${labelOf(report, dimension)}: ${side === "exclude" ? t("not {members}", { members: format.member(value, dimension) }) : format.member(value, dimension)}`,
          rest: toggle(selection, dimension, value, side),
        }),
      ),
    ),
  );
  const dates = describeDates(selection, format);
  if (dates) chips.push({ text: dates, rest: { filters: selection.filters } });
  return chips;
}

/** A limited user must not take their totals for those of the whole report. */
export function limitNote({ manifest, report, format }: ReportState): string | undefined {
  if (!manifest.limit) return undefined;
  const parts = Object.entries(describeSelection(manifest.limit, format));
  return t("Limited to {rule}", { rule: parts.map(([name, text]) => `${labelOf(report, name)}: ${text}`).join(" · ") });
}

export function Chips(): ReactNode {
  const state = useReport();
  const { select } = state;
  const chips = chipsOf(state);
  const limit = limitNote(state);

  return (
    <ul
      aria-label={t("Active filters")}
      className="flex min-h-9 min-w-0 flex-wrap items-center gap-1.5 max-lg:w-full lg:ml-2"
    >
      {limit && (
        <li className="mr-1 flex max-w-full items-center gap-1.5 text-muted">
          <Lock className="size-3.5 shrink-0" />
          {limit}
        </li>
      )}
      {chips.length === 0 && !limit && <li className="text-muted">{t("No filters: showing everything")}</li>}
      {chips.map(({ text, rest }) => (
        <li key={text} className="max-w-full">
          <button
            type="button"
            aria-label={t("Remove {filter}", { filter: text })}
            className="flex h-7 max-w-full items-center gap-1 rounded-full bg-accent-soft pr-2 pl-3 text-[13px] font-medium text-accent"
            onClick={() => select(rest)}
          >
            <span className="truncate">{text}</span>
            <X className="size-3.5 shrink-0" />
          </button>
        </li>
      ))}
      {chips.length > 0 && (
        <li>
          <button
            type="button"
            className="h-7 px-1.5 text-[13px] text-muted underline underline-offset-2 hover:text-ink"
            onClick={() => select(NO_SELECTION)}
          >
            {t("Clear all")}
          </button>
        </li>
      )}
    </ul>
  );
}
