import type { ReactNode } from "react";
import { filterLabel } from "../../lib/describe";
import { DATE_RANGE } from "../../lib/model/report";
import { filterOn } from "../../lib/selection";
import { t } from "../../lib/words/words";
import { useReport } from "../state/report-context";
import { Chips } from "./chips";
import { DateRange } from "./date-range";
import { MemberList } from "./member-list";
import { SlicerButton } from "./slicer-button";

/** `measures` are those of the page; they say which values have rows. */
export function SlicerBar({ measures }: { measures: string[] }): ReactNode {
  const { report, view } = useReport();
  const { selection } = view;
  return (
    <section aria-label={t("Filters")} className="flex flex-wrap items-center gap-2 py-3.5 print:hidden">
      {report.slicers.map((name) => {
        const { include, exclude } = filterOn(selection, name);
        const chosen =
          name === DATE_RANGE ? Number(Boolean(selection.from ?? selection.to)) : include.length + exclude.length;
        return (
          <SlicerButton key={name} label={filterLabel(report, name)} chosen={chosen}>
            {name === DATE_RANGE ? <DateRange /> : <MemberList dimension={name} measures={measures} />}
          </SlicerButton>
        );
      })}
      <Chips />
    </section>
  );
}
