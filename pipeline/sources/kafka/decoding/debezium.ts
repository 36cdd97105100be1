import { mapValues } from "../../../../lib/collections";
import { isNumericType } from "../../../domain/column-types";
import type { JsonObject } from "../../../reading/formats/json-records";
import type { HeaderRules } from "../../../reading/header";
import { typedNumber } from "../../../reading/sheet";
import { converterOf, Instant, Unreadable } from "./logical-types";
import { isRecord } from "./typed-json";

export const DEBEZIUM_HINT = "a Debezium event; set envelope: debezium";

/** By the keys of a flattened message. */
export function looksLikeDebezium(keys: string[]): boolean {
  return ["", "payload."].some(
    (start) => keys.includes(`${start}op`) && keys.includes(`${start}source.connector`),
  );
}

/** The row after a change, or what is known of one that was deleted. */
export function changeOf(event: unknown): { row: JsonObject; isDeleted: boolean } {
  const { op, before, after } = isRecord(event) ? event : ({} as JsonObject);
  if (op === "t") throw new Unreadable("the table was truncated, which deletes no row here");
  if (op === "d") return { row: isRecord(before) ? before : {}, isDeleted: true };
  if (["c", "u", "r"].includes(String(op)) && isRecord(after))
    return { row: after, isDeleted: false };
  throw new Unreadable("not a Debezium event");
}

const SECONDS = { from1980: 315_532_800n, to2200: 7_258_118_400n };
const MOST_DAYS = 3_000_000n;
const UNITS = { Timestamp: 1000n, MicroTimestamp: 1_000_000n, NanoTimestamp: 1_000_000_000n };

/** Its size tells a count's unit, except for the years near 1970. */
function momentOfCount(count: bigint): unknown {
  if (count > -MOST_DAYS && count < MOST_DAYS) return converterOf("date")?.(count, 0);
  const fits = (perSecond: bigint): boolean =>
    count >= SECONDS.from1980 * perSecond && count < SECONDS.to2200 * perSecond;
  const [unit] = Object.entries(UNITS).find(([, perSecond]) => fits(perSecond)) ?? [];
  if (!unit) throw new Unreadable("a date without its schema; set schemas.enable=true in Debezium");
  return converterOf(`io.debezium.time.${unit}`)?.(count, 0);
}

function numberOf(value: unknown): unknown {
  if (isRecord(value)) return converterOf(".VariableScaleDecimal")?.(value, 0);
  if (typeof value !== "string") return value;
  if (/^-?\d+(\.\d+)?(E[+-]?\d+)?$/.test(value)) return typedNumber(value);
  if (/^([\w+/]{4})*[\w+/]{2}[\w+/=]{2}$/.test(value))
    throw new Unreadable(
      "a decimal without its schema; set decimal.handling.mode=string in Debezium",
    );
  return value;
}

/**
 * A row that came with no schema, read by the types that the domain declares. What they cannot
 * settle is refused.
 */
export function byDeclaredTypes(row: JsonObject, rules: HeaderRules): JsonObject {
  const names = Object.keys(row);
  const columns = rules.match(names);
  return mapValues(row, (value, name) => {
    const type = columns.get(names.indexOf(name))?.type ?? "";
    if (isNumericType(type)) return numberOf(value);
    if (type !== "date" && type !== "timestamp") return value;
    if (typeof value === "bigint") return momentOfCount(value);
    return typeof value === "string" && value.endsWith("Z") ? new Instant(value) : value;
  });
}
