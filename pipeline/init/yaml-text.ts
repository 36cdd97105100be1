import { stringify } from "yaml";

/** A value as YAML on one line. The files are put together as text, so that they can carry comments. */
export function inline(value: unknown): string {
  return stringify(value, { collectionStyle: "flow", lineWidth: 0, blockQuote: false })
    .trim()
    .replace(/\[ (.*?) \]/g, "[$1]");
}
