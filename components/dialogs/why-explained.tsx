import type { ReactNode } from "react";
import {
  type Causes,
  canBeSplit,
  causeQueries,
  causesOf,
  type Split,
} from "../../lib/analysis/causes";
import { changeSentence } from "../../lib/analysis/sentence";
import { entry } from "../../lib/collections";
import { labelOf } from "../../lib/model/report";
import { activeDays, changeOf } from "../../lib/periods/change";
import type { Comparison } from "../../lib/periods/comparison";
import { type Value, withFilter } from "../../lib/selection";
import { t } from "../../lib/words/words";
import { Skeleton } from "../state/busy";
import { type ReportState, useReport } from "../state/report-context";
import { useAnswers } from "../state/use-answers";
import { QueryFailure } from "../visuals/query-failure";
import { Waterfall } from "./waterfall";

function footnotes(
  { manifest, report, format }: ReportState,
  measure: string,
  comparison: Comparison,
  { levels, setAside }: Causes,
  shown: Split | undefined,
): string[] {
  const { value, divisor, uses } = entry(report.measures, measure);
  const { perDay } = changeOf(manifest, measure, comparison, levels);
  const days = {
    earlier: activeDays(manifest, measure, comparison.earlier),
    later: activeDays(manifest, measure, comparison.current),
  };
  const notes = [
    comparison.isPartial &&
      t("The period is not complete, so it is compared with the same part of the other."),
    perDay !== undefined &&
      t(
        "The periods have {earlier} and {later} days of data. For each day, the change is {change}.",
        {
          ...days,
          change: format.growth(perDay),
        },
      ),
    !canBeSplit(manifest, measure) &&
      (value
        ? t("A lowest, highest or middle value has no parts to split its change into.")
        : t(
            "This formula’s figure is not the sum of its members’ figures, so its change cannot be split.",
          )),
    setAside.length > 0 &&
      t("Left out, for only restating the date or naming single rows: {dimensions}.", {
        dimensions: setAside.map((name) => labelOf(report, name)).join(", "),
      }),
    shown &&
      (divisor !== undefined || uses?.isRatio) &&
      t(
        "Mix is the effect of members growing or shrinking; rate is that of their own figures moving.",
      ),
    shown &&
      (value?.kind === "distinct" || shown.overlap !== 0) &&
      t(
        "The parts can overlap: the same one may count under several members. “Overlap” is what then remains of the change.",
      ),
  ];
  return notes.filter((note) => typeof note === "string");
}

export function WhyExplained({
  measure,
  comparison,
}: {
  measure: string;
  comparison: Comparison;
}): ReactNode {
  const state = useReport();
  const { manifest, report, format, view, store, show, setOptions } = state;
  const { results, error } = useAnswers(causeQueries(manifest, measure, comparison));
  if (error) return <QueryFailure error={error} />;
  if (!results) return <Skeleton className="h-96" />;
  const causes = causesOf(manifest, measure, comparison, store.answerOf);
  if (!causes)
    return (
      <p className="py-10 text-center text-muted">{t("One of the two periods has no figure.")}</p>
    );

  const { splits, levels } = causes;
  const shown = splits.find(({ dimension }) => dimension === view.options["why.by"]) ?? splits[0];
  const ends = [
    { text: format.range(comparison.earlier), value: levels[0] },
    { text: format.range(comparison.current), value: levels[1] },
  ];
  const style = entry(report.measures, measure).format;
  const filterTo = (dimension: string, member: Value): void =>
    show({
      options: { ...view.options, "why.by": "" },
      selection: withFilter(view.selection, dimension, { include: [member], exclude: [] }),
    });
  return (
    <>
      <p data-sentence className="mb-3 text-base">
        {changeSentence(state, measure, comparison, levels, shown)}
      </p>
      <fieldset hidden={!shown} className="mb-3 flex flex-wrap items-center gap-1.5">
        <legend className="mb-1 text-xs text-muted">
          {t("Split by, from the most telling to the least")}
        </legend>
        {splits.map(({ dimension }) => (
          <button
            key={dimension}
            type="button"
            aria-pressed={dimension === shown?.dimension}
            className="control h-8 text-[13px] aria-pressed:border-accent aria-pressed:bg-accent-soft aria-pressed:text-accent"
            onClick={() => setOptions({ "why.by": dimension }, "replace")}
          >
            {labelOf(report, dimension)}
          </button>
        ))}
      </fieldset>
      {shown && (
        <Waterfall
          explanation={shown}
          dimension={shown.dimension}
          style={style}
          ends={ends}
          onPick={(member) => filterTo(shown.dimension, member)}
        />
      )}
      <p className="mt-3 text-xs text-muted">
        {footnotes(state, measure, comparison, causes, shown).join(" ")}
      </p>
    </>
  );
}
