import type { ReactNode } from "react";
import type { ColumnView, TableView } from "../../lib/studio/state";
import { useStudio } from "../studio-context";
import { Choice } from "./inputs";
import { typeChoices, typeName } from "./words";

export function TypeChoice({ table, column }: { table: TableView; column: ColumnView }): ReactNode {
  const { edit } = useStudio();
  if (!column.isRead)
    return <span className="px-2 text-xs text-muted">{typeName(column.type)}</span>;
  return (
    <Choice
      aria-label={`Type of ${column.label}`}
      className="h-7! pl-2! text-xs font-normal text-ink"
      value={column.type}
      choices={typeChoices(column.type)}
      onChange={(type) =>
        edit({ op: "retypeColumn", table: table.name, column: column.name, type })
      }
    />
  );
}
