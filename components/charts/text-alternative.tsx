import type { ReactNode } from "react";
import { labelOf } from "../../lib/model/report";
import { useReport } from "../state/report-context";
import { Figure } from "../ui/figure";
import type { Mark } from "./marks";

/** A chart's marks as a table for screen readers. */
export function TextAlternative({
  dimension,
  measures,
  marks,
}: {
  dimension: string;
  measures: string[];
  marks: Mark[] | undefined;
}): ReactNode {
  const { report, format } = useReport();
  return (
    <div className="sr-only">
      <table>
        <thead>
          <tr>
            {[dimension, ...measures].map((name) => (
              <th key={name} scope="col">
                {labelOf(report, name)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {marks?.map(
            ({ value, text, row, whole }) =>
              row && (
                <tr key={value ?? ""} data-member={value ?? ""}>
                  <th scope="row">{text}</th>
                  {measures.map((name) => (
                    <td key={name}>
                      <Figure measure={name} value={row[name]} />
                      {whole && (
                        <span data-whole={whole[name]}>
                          {" "}
                          / {format.exact(whole[name] ?? null, report.measures[name]?.format ?? "decimal")}
                        </span>
                      )}
                    </td>
                  ))}
                </tr>
              ),
          )}
        </tbody>
      </table>
    </div>
  );
}
