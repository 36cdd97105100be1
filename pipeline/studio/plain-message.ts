import path from "node:path";
import { sentenceCase } from "../../lib/text";
import { messageOf } from "../errors";

/** The pipeline's advice is about files that a user of the studio has never seen. */
const REWORDINGS: [RegExp, string][] = [
  [/\.studio[\\/]trial[\\/][^\\/]+[\\/]/g, ""],
  [/^A check failed, so nothing was published; the last good build stays\.\n\s*/, ""],
  [/\nThe value is not shown.*|\s*Candidate functions:[\s\S]*| Declared at \S+\./g, ""],
  [/ Mend it, or raise thresholds\.quarantine_share in assay\.yml\./g, " Check the file, and the column's type."],
  [
    / If they are different rows, declare a column with "default: _file" at \S+\./g,
    " A row that has been changed is not recognised, and counts in both versions.",
  ],
  [/^(\S+\.sql:\d+): Binder Error: No function matches.*/, "$1 computes with a column whose type does not suit that."],
];

/** A message in the studio's own terms. */
export function plainMessage(folder: string, error: unknown): string {
  const local = messageOf(error).replaceAll(folder + path.sep, "");
  return REWORDINGS.reduce((text, [pattern, words]) => text.replace(pattern, words), local).replace(
    /(?:silver|gold)\.(\w+) does not meet the check "(.*?)": /g,
    (_, table: string, check: string) => `${sentenceCase(table)} fails the check “${check}”: `,
  );
}
