import type { ReactNode } from "react";
import { BASES, compare, datesOf, during, periodOfSelection } from "../../lib/analysis/comparison";
import { periodOf, periodRange, periodsBetween, TIME_GRAINS } from "../../lib/calendar";
import { describeSelection } from "../../lib/describe";
import { labelOf, type Visual } from "../../lib/model/report";
import { t } from "../../lib/words/words";
import { useReport } from "../state/report-context";
import { Dialog } from "../ui/dialog";
import { Select } from "../ui/select";
import { WhyExplained } from "./why-explained";

export default function WhyDialog({
  measure,
  origin,
  onClose,
}: {
  measure: string;
  origin?: Visual;
  onClose(): void;
}): ReactNode {
  const { manifest, report, format, view, setOptions } = useReport();
  const data = datesOf(manifest, measure);
  const chosen = view.options["why.period"] ?? "";
  const grain = TIME_GRAINS.find((candidate) => periodRange(chosen, candidate));
  const selected = data && periodOfSelection(view.selection, data);
  const period = (grain && periodRange(chosen, grain)) ?? selected;
  const basis = BASES.find((candidate) => candidate === view.options["why.compare"]) ?? "previous";
  const comparison = data && period && compare(period, data, basis);
  const listed = [...new Set(["year", grain ?? "month"] as const)].flatMap((each) =>
    (data ? periodsBetween(periodOf(data.from, each), periodOf(data.to, each), each) : [])
      .reverse()
      .map((value): [string, string] => [value, format.member(value, each)]),
  );
  const measures = (origin?.measures ?? [measure]).filter((name) => datesOf(manifest, name));
  const filters = Object.values(
    describeSelection({ filters: during(view.selection, { from: "", to: "" }).filters }, format),
  );
  const choose =
    (option: string) =>
    (value: string): void =>
      setOptions({ [`why.${option}`]: value }, "replace");
  return (
    <Dialog title={t("Why did it change?")} width="max-w-3xl" onClose={onClose}>
      <div className="mb-4 flex flex-wrap items-end gap-3">
        <Select
          label={t("Measure")}
          showsLabel
          value={measure}
          choices={measures.map((name) => [name, labelOf(report, name)])}
          onChange={choose("measure")}
        />
        <Select
          label={t("Period")}
          showsLabel
          value={grain ? chosen : ""}
          choices={[["", selected ? format.range(selected) : "–"], ...listed]}
          onChange={choose("period")}
        />
        <Select
          label={t("Compared with")}
          showsLabel
          value={basis}
          choices={[
            ["previous", t("The period before")],
            ["last_year", t("A year earlier")],
          ]}
          onChange={choose("compare")}
        />
        <p className="leading-9 text-muted">{filters.join(" · ")}</p>
      </div>
      {comparison ? (
        <WhyExplained measure={measure} comparison={comparison} origin={origin} />
      ) : (
        <p className="py-10 text-center text-muted">
          {period ? t("There is no earlier period in the data to compare with.") : t("Choose one period to explain.")}
        </p>
      )}
    </Dialog>
  );
}
