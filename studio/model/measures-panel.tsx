import { Pencil, Plus, Trash2 } from "lucide-react";
import { type ReactNode, useState } from "react";
import { columnOf, type Measure } from "../../lib/model/report";
import { offeredMeasures } from "../../lib/model/visual-rules";
import type { Built, Summary } from "../../lib/studio/state";
import { useStudio } from "../studio-context";
import { IconButton } from "../ui/inputs";
import { MeasureDialog, SUMMARY_NAMES } from "./measure-dialog";

function meaningOf(
  { formula, description, value, divisor }: Measure,
  summary: Summary | undefined,
): string {
  if (formula !== undefined) return formula;
  if (summary && value?.field && !description)
    return `${SUMMARY_NAMES[summary]}: ${columnOf(value.field).replaceAll("_", " ")}`;
  return description || (divisor ? "One measure divided by another" : "Count of rows");
}

export function MeasuresPanel({ built }: { built: Built }): ReactNode {
  const { state, edit } = useStudio();
  const [opened, open] = useState<{ name?: string }>();
  const { report } = built.manifest;
  return (
    <section aria-label="Measures" className="panel flex min-w-0 flex-col gap-2 p-4">
      <div className="flex items-center justify-between">
        <h2 className="part-title">Measures</h2>
        <button type="button" className="control" onClick={() => open({})}>
          <Plus className="size-4" /> New measure
        </button>
      </div>
      <ul className="divide-y divide-line">
        {offeredMeasures(report).map((name) => {
          const measure = report.measures[name] as Measure;
          return (
            !measure.parameter && (
              <li key={name} className="flex items-center py-1.5">
                <span className="mr-auto min-w-0 wrap-anywhere *:line-clamp-3">
                  <span className="font-medium">{measure.label}</span>
                  <span className="text-xs text-muted">
                    {meaningOf(measure, state.summaries[name])}
                  </span>
                </span>
                <IconButton label={`Change ${measure.label}`} onClick={() => open({ name })}>
                  <Pencil />
                </IconButton>
                <IconButton
                  label={`Remove ${measure.label}`}
                  onClick={() => edit({ op: "removeMeasure", name })}
                >
                  <Trash2 />
                </IconButton>
              </li>
            )
          );
        })}
      </ul>
      {opened && <MeasureDialog built={built} name={opened.name} onClose={() => open(undefined)} />}
    </section>
  );
}
