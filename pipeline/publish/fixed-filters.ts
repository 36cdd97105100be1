import type { Manifest } from "../../lib/model/manifest";
import { fold } from "../../lib/text";
import type { Domain } from "../domain/domain";
import { nearMiss } from "../errors";

/** The values in a visual's `where` that look misspelt. One that is like no member may only be missing for now. */
export function misspeltFilters({ report, reportFile }: Domain, members: Manifest["members"]): string[] {
  const notices: string[] = [];
  for (const page of report.pages) {
    for (const [index, { filters = {} }] of page.visuals.entries()) {
      for (const [dimension, { include, exclude }] of Object.entries(filters)) {
        const known = members[dimension]?.flatMap(({ value }) => value ?? []) ?? [];
        for (const value of [...include, ...exclude]) {
          if (value === null || known.includes(value) || /\d/.test(value)) continue;
          const meant = known.find((member) => fold(member) === fold(value)) ?? nearMiss(value, known);
          const place = reportFile.locate(["pages", page.id, "visuals", index, "where"]);
          if (meant) notices.push(`${place}: No ${dimension} is "${value}". Did you mean "${meant}"?`);
        }
      }
    }
  }
  return notices;
}
