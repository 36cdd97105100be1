import { unique } from "../../../lib/collections";
import { slug } from "../../../lib/text";
import { type Source, storedColumns } from "../../domain/domain";
import { isObject, parseExactly, recordReader } from "../../reading/formats/json-records";
import { type HeaderRules, MESSAGE_COLUMNS, VERSION_COLUMN } from "../../reading/header";
import { LIMITS } from "../../reading/limits";
import type { Line } from "../../reading/sheet";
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
  function namesFor(keys: string[]): (string | undefined)[] {
    const matches = rules.match(keys);
    const declared = [...matches.values()].map(({ name }) => name);
    return keys.map((key, position) => {
      if (key === VERSION_COLUMN || rules.isSecret(key)) return undefined;
      return matches.get(position)?.name ?? (declared.includes(slug(key)) ? `${slug(key)}_2` : slug(key));
    });
  }

  /** Producers may differ in their names for a column, so each shape of message is matched on its own. */
  const shapes = new Map<string, number[]>();
  /** Each key's place in the header, or -1. Undefined if the header has no room for them. */
  function placesFor(keys: string[]): number[] | undefined {
    const shape = keys.join("\n");
    if (shapes.has(shape)) return shapes.get(shape);
    const names = namesFor(keys);
    const added = unique(names.flatMap((name) => (name && !header.includes(name) ? name : [])));
    if (header.length + added.length > widest) return undefined;
    header.push(...added);
    const places = names.map((name) => (name ? header.indexOf(name) : -1));
    if (shapes.size < 1000) shapes.set(shape, places);
    return places;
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
    const places = placesFor(keys);
    if (!places) return malformed("too many keys");
    const line: Line = { row, cells: [version, origin] };
    for (const [position, place] of places.entries()) if (place >= 0) line.cells[place] = cells[position];
    return line;
  }

  return { header, lineOf };
}
