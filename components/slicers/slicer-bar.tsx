import type { ReactNode } from "react";
import { filterLabel } from "../../lib/describe";
import { DATE_RANGE } from "../../lib/model/report";
import { filterOn } from "../../lib/selection";
import { useReport } from "../state/report-context";
import { Chips } from "./chips";
import { DateRange } from "./date-range";
import { MemberList } from "./member-list";
import { SlicerButton } from "./slicer-button";

export function SlicerBar(): ReactNode {
  const { report, view } = useReport();
  const { selection } = view;
  return (
    <section aria-label="Filters" className="flex flex-wrap items-center gap-2 py-3.5">
      {report.slicers.map((name) => {
        const { include, exclude } = filterOn(selection, name);
        const chosen =
          name === DATE_RANGE ? Number(Boolean(selection.from ?? selection.to)) : include.length + exclude.length;
        return (
          <SlicerButton key={name} label={filterLabel(report, name)} chosen={chosen}>
            {name === DATE_RANGE ? <DateRange /> : <MemberList dimension={name} />}
          </SlicerButton>
        );
      })}
      <Chips />
    </section>
  );
}
