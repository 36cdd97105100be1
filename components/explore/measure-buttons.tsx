import { Pencil, Plus } from "lucide-react";
import { lazy, type ReactNode, Suspense, useState } from "react";
import { type Draft, draftOptions, draftsOf, freeId, NO_DRAFT } from "../../lib/pages/own-measures";
import { listOf, type Recipe, visualOfRecipe } from "../../lib/pages/own-visuals";
import type { View } from "../../lib/view";
import { kindOf } from "../../lib/visuals/registry";
import { t } from "../../lib/words/words";
import { useReport } from "../state/report-context";

const MeasureDialog = lazy(() => import("./measure-dialog"));

interface MeasureButtonsProps {
  recipe: Recipe;
  onChange(changes: Recipe, options: View["options"]): void;
}

/** Adds a measure of the reader's own, or opens one. */
export function MeasureButtons({ recipe, onChange }: MeasureButtonsProps): ReactNode {
  const { manifest, report, view } = useReport();
  const [editing, setEditing] = useState<string>();
  const drafts = draftsOf(view.options);
  const measures = listOf(recipe.measures);

  function save(id: string, draft?: Draft): void {
    // Many charts draw only their first measure.
    const visual = visualOfRecipe(manifest, "", recipe);
    const picksOne = typeof visual !== "string" && kindOf(visual).picksMeasure?.(visual);
    const added = picksOne ? [id, ...measures] : [...measures, id];
    const chosen = draft ? listOf(added.join(",")) : measures.filter((name) => name !== id);
    onChange({ measures: chosen.join(",") }, draftOptions(id, draft ?? NO_DRAFT));
    setEditing(undefined);
  }

  return (
    <div className="flex w-full flex-wrap gap-1.5">
      <button
        type="button"
        className="control h-8 text-[13px]"
        onClick={() => setEditing(freeId(report, drafts))}
      >
        <Plus className="size-4" /> {t("New measure")}
      </button>
      {Object.entries(drafts).map(([id, { name }]) => (
        <button
          key={id}
          type="button"
          aria-label={t("Edit {name}", { name })}
          className="control h-8 max-w-full text-[13px]"
          onClick={() => setEditing(id)}
        >
          <Pencil className="size-3.5 shrink-0 text-muted" />{" "}
          <span className="truncate">{name}</span>
        </button>
      ))}
      <Suspense>
        {editing && (
          <MeasureDialog
            id={editing}
            shown={{ measure: measures[0], dimension: listOf(recipe.rows)[0] }}
            onSave={(draft) => save(editing, draft)}
            onClose={() => setEditing(undefined)}
          />
        )}
      </Suspense>
    </div>
  );
}
