import type { ReactNode } from "react";
import { type Comparison, during } from "../../lib/analysis/comparison";
import { type Explanation, explain, levelOf, type Reading } from "../../lib/analysis/drivers";
import { isTimeGrain } from "../../lib/calendar";
import { entry } from "../../lib/collections";
import { labelOf, type Visual } from "../../lib/model/report";
import { reachableDimensions } from "../../lib/model/visual-rules";
import { partName, type Query, type Row } from "../../lib/query/query";
import { filterOn, narrow, type Value, withFilter } from "../../lib/selection";
import { t } from "../../lib/words/words";
import { Skeleton } from "../state/busy";
import { type ReportState, useReport } from "../state/report-context";
import { useAnswers } from "../state/use-answers";
import { Failure } from "../ui/messages";
import { Waterfall } from "./waterfall";

interface Ranked extends Explanation {
  dimension: string;
}

function readingOf(row: Row | undefined, measure: string): Reading {
  const weight = row?.[partName(measure, "divisor")];
  return weight === undefined
    ? { value: Number(row?.[measure]) }
    : { value: Number(row?.[partName(measure, "value")]), weight: Number(weight) };
}

function sentence(
  { report, format }: ReportState,
  name: string,
  [earlier, later]: { text: string; value: number }[],
  best: Ranked | undefined,
): string {
  const { label, format: style } = entry(report.measures, name);
  const change = (later?.value ?? 0) - (earlier?.value ?? 0);
  const words = {
    measure: label,
    earlier: earlier?.text ?? "",
    later: later?.text ?? "",
    change: format.compact(Math.abs(change), style),
  };
  if (change === 0) return t("{measure}: no change from {earlier} to {later}.", words);
  const moved =
    change > 0
      ? t("{measure} rose by {change} from {earlier} to {later}", words)
      : t("{measure} fell by {change} from {earlier} to {later}", words);
  const driver = best?.drivers.find((candidate) => candidate.change * change > 0);
  if (!best || !driver) return `${moved}.`;
  const cause = {
    member: format.member(driver.member, best.dimension),
    dimension: labelOf(report, best.dimension).toLowerCase(),
    // A word joiner, or the line may break after the sign.
    change: format.change(driver.change, style).replace(/^./, "$&\u2060"),
  };
  return `${moved}${t("; the largest part is {member} ({dimension}), at {change}.", cause)}`;
}

export function WhyExplained({
  measure,
  comparison,
  origin,
}: {
  measure: string;
  comparison: Comparison;
  origin?: Visual;
}): ReactNode {
  const state = useReport();
  const { manifest, report, format, view, store, show, setOptions } = state;
  const selection = narrow(view.selection, origin?.filters);
  const dimensions = reachableDimensions(report, [measure]).filter(
    (name) =>
      !isTimeGrain(name) && (manifest.members[name]?.length ?? 0) > 1 && filterOn(selection, name).include.length !== 1,
  );
  const ranges = [comparison.earlier, comparison.current];
  const ask = (by: string[]): Query[] =>
    ranges.map((range) => ({ measures: [measure], by, selection: during(selection, range), withParts: true }));
  const { results, error } = useAnswers([ask([]), ...dimensions.map((name) => ask([name]))].flat());
  if (error) return <Failure title={t("These figures could not be computed.")} detail={error} retry={store.retry} />;
  if (!results) return <Skeleton className="h-96" />;
  if (results.slice(0, 2).some(([row]) => row?.[measure] === null))
    return (
      <p className="py-10 text-center text-muted">{t("There is no earlier period in the data to compare with.")}</p>
    );

  const totals = [0, 1].map((side) => readingOf(results[side]?.[0], measure)) as [Reading, Reading];
  const byMember = (rows: Row[] | undefined, name: string): Map<Value, Reading> =>
    new Map(rows?.map((row) => [row[name] ?? null, readingOf(row, measure)]));
  const ranked = dimensions
    .map(
      (dimension, index): Ranked => ({
        dimension,
        ...explain(totals, byMember(results[2 * index + 2], dimension), byMember(results[2 * index + 3], dimension)),
      }),
    )
    .sort((a, b) => b.concentration - a.concentration);
  const shown = ranked.find(({ dimension }) => dimension === view.options["why.by"]) ?? ranked[0];
  const ends = ranges.map((range, side) => ({ text: format.range(range), value: levelOf(totals[side] as Reading) }));
  const { format: style, value, divisor } = entry(report.measures, measure);
  const filterTo = (dimension: string, member: Value): void =>
    show({
      options: { ...view.options, "why.by": "" },
      selection: withFilter(view.selection, dimension, { include: [member], exclude: [] }),
    });
  return (
    <>
      <p data-sentence className="mb-3 text-base">
        {sentence(state, measure, ends, shown)}
      </p>
      <fieldset className="mb-3 flex flex-wrap items-center gap-1.5">
        <legend className="mb-1 text-xs text-muted">{t("Split by, from the most telling to the least")}</legend>
        {ranked.map(({ dimension }) => (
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
        {comparison.isPartial &&
          `${t("The period is not complete, so it is compared with the same part of the other.")} `}
        {divisor &&
          `${t("Mix is the effect of members growing or shrinking; rate is that of their own figures moving.")} `}
        {(value.kind === "distinct" || shown?.overlap !== 0) &&
          t(
            "The parts can overlap: the same one may count under several members. “Overlap” is what then remains of the change.",
          )}
      </p>
    </>
  );
}
