import { slug } from "../../../lib/text";
import { type Source, storedColumns } from "../../domain/domain";
import { isObject, parseExactly, recordReader } from "../formats/json-records";
import type { Line } from "../formats/sheet";
import { type HeaderRules, MESSAGE_COLUMNS, VERSION_COLUMN } from "../header";
import { LIMITS } from "../limits";
import type { Message } from "./client";

/** Stray keys must not widen a table without end. */
const MOST_EXTRA_COLUMNS = 200;

/** ISO text or a number of seconds or milliseconds since 1970, as UTC text that keeps its microseconds. */
function versionOf(stamp: unknown): string | undefined {
  const text = String(stamp);
  const isNumber = /^\d{9,14}(\.\d+)?$/.test(text);
  const zoned = /(Z|[+-]\d\d:?\d\d)$/i.test(text) ? text : `${text}Z`;
  const time = isNumber
    ? Number(text) * (Number(text) < 1e11 ? 1000 : 1)
    : /^\d{4}-\d\d-\d\d[T ]\d/.test(text)
      ? Date.parse(zoned.replace(" ", "T"))
      : Number.NaN;
  if (Number.isNaN(time) || time > 25e13) return undefined;
  const microseconds = isNumber ? "" : (text.match(/\.\d{3}(\d{1,3})/)?.[1] ?? "");
  return new Date(time).toISOString().replace("T", " ").replace("Z", microseconds);
}

/** Turns messages into lines under a header that grows. Whatever a message holds, it gives a line and never throws. */
export function messageReader(
  source: Source,
  rules: HeaderRules,
): { header: string[]; lineOf(message: Message, row: number): Line } {
  const header = [...MESSAGE_COLUMNS, ...storedColumns(source).map(({ name }) => name)];
  const widest = header.length + MOST_EXTRA_COLUMNS;
  const toLine = recordReader(header, "");

  /** Producers may differ in their names for a column, so each shape of message is matched on its own. */
  const shapes = new Map<string, (string | undefined)[]>();
  function namesFor(keys: string[]): (string | undefined)[] {
    const shape = keys.join("\n");
    const known = shapes.get(shape);
    if (known) return known;
    const matches = rules.match(keys);
    const names = keys.map((key, position) =>
      key === VERSION_COLUMN || rules.isSecret(key) ? undefined : (matches.get(position)?.name ?? slug(key)),
    );
    const unique = names.map((name, position) =>
      name && !matches.has(position) && [...matches.values()].some((column) => column.name === name)
        ? `${name}_2`
        : name,
    );
    if (shapes.size < 1000) shapes.set(shape, unique);
    return unique;
  }

  function lineOf({ partition, offset, time, text }: Message, row: number): Line {
    const origin = `${partition}:${offset}`;
    const malformed = (error: string): Line => ({
      row,
      error,
      cells: [undefined, origin, text.slice(0, 10_000).replaceAll("\0", "")],
    });
    if (text.length > LIMITS.lineBytes) return malformed("message too long");
    const keys: string[] = [];
    let cells: Line["cells"];
    try {
      const record = parseExactly(text, "");
      if (!isObject(record)) return malformed("not a JSON object");
      cells = recordReader(keys, "")(row, record).cells;
    } catch {
      return malformed("not valid JSON");
    }
    const version = versionOf(cells[keys.indexOf(VERSION_COLUMN)] ?? time);
    if (!version) return malformed(`unreadable ${VERSION_COLUMN}`);
    const names = namesFor(keys);
    if (header.length + names.filter((name) => name && !header.includes(name)).length > widest)
      return malformed("too many keys");
    const values = names.flatMap((name, position) => (name ? [[name, cells[position] ?? null]] : []));
    return toLine(row, { [VERSION_COLUMN]: version, _message: origin, ...Object.fromEntries(values) });
  }

  return { header, lineOf };
}
