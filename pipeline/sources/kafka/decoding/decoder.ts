// Turns Avro, JSON Schema and Debezium's events into the plain JSON rows and tombstones that a
// topic otherwise holds.

import type { KafkaSettings } from "../../../domain/settings";
import { tryParse } from "../../../files";
import type { HeaderRules } from "../../../reading/header";
import { LIMITS } from "../../../reading/limits";
import type { Message } from "../record-batches";
import { avroReader } from "./avro";
import { byDeclaredTypes, changeOf } from "./debezium";
import { Instant, Unreadable } from "./logical-types";
import {
  contentOf,
  fetchSchema,
  type RegisteredSchema,
  registryFault,
  schemaIdOf,
} from "./registry";
import { isRecord, parseTyped, withMeaning } from "./typed-json";

export interface Decoded extends Message {
  /** Why it gives no row. */
  fault?: string;
  /** Those of its keys that hold points in time. */
  instants?: string[];
}

export interface Decoder {
  decode(messages: Message[]): Promise<Decoded[]>;
  /** Stops if the registry knew none of the schemas, since it is then the wrong one. */
  finish(): void;
}

interface Format {
  isJson: boolean;
  read(content: Buffer): unknown;
}

function formatOf({ type, texts }: RegisteredSchema): Format {
  const schemas = texts.map((text) => tryParse(text));
  if (type === "AVRO") return { isJson: false, read: avroReader(schemas) };
  return {
    isJson: true,
    read(content) {
      if (type !== "JSON") throw new Unreadable("Protobuf, which is not read");
      return withMeaning(parseTyped(content.toString()), schemas.at(-1));
    },
  };
}

/** Whole numbers go as text, which keeps their digits, and bytes as a database's do. */
function jsonOf(value: unknown): Buffer {
  function written(this: Record<string, unknown>, key: string, field: unknown): unknown {
    const raw = this[key];
    if (Buffer.isBuffer(raw)) return `\\x${raw.toString("hex")}`;
    return typeof field === "bigint" || (typeof field === "number" && !Number.isFinite(field))
      ? String(field)
      : field;
  }
  return Buffer.from(JSON.stringify(value, written));
}

function instantsIn(value: unknown, start = ""): string[] {
  if (value instanceof Instant) return [start.slice(0, -1)];
  return isRecord(value)
    ? Object.entries(value).flatMap(([key, field]) => instantsIn(field, `${start}${key}.`))
    : [];
}

export function openDecoder(
  { schema_registry: registry }: KafkaSettings,
  rules: HeaderRules,
  isDebezium: boolean,
): Decoder {
  const formats = new Map<number, Format | undefined>();
  const formatFor = (bytes: Buffer | null): Format | undefined =>
    formats.get((bytes && schemaIdOf(bytes)) ?? -1);

  async function learnSchema(bytes: Buffer | null): Promise<void> {
    const id = bytes ? schemaIdOf(bytes) : undefined;
    if (!registry || id === undefined || formats.has(id)) return;
    const schema = await fetchSchema(registry, id);
    formats.set(id, schema && formatOf(schema));
  }

  /** One of Debezium's keys or values, and whether it came with a schema. */
  function readPart(bytes: Buffer): [content: unknown, hasSchema: boolean] {
    const format = formatFor(bytes);
    if (format) return [format.read(contentOf(bytes)), true];
    if (schemaIdOf(bytes) !== undefined)
      throw new Unreadable("its schema is not in kafka.schema_registry");
    const parsed = parseTyped(bytes.toString());
    const isWrapped = isRecord(parsed) && "payload" in parsed && "schema" in parsed;
    return isWrapped ? [withMeaning(parsed.payload, parsed.schema), true] : [parsed, false];
  }

  function readEvent(message: Message): Decoded {
    const isStructured =
      message.key && (message.key[0] === 0 || message.key.toString().startsWith("{"));
    const key = message.key && isStructured ? jsonOf(readPart(message.key)[0]) : message.key;
    const [event, hasSchema] = message.value ? readPart(message.value) : [null, true];
    if (event === null) return { ...message, key, value: null };
    const { row: raw, isDeleted } = changeOf(event);
    if (isDeleted && key) return { ...message, key, value: null };
    const row = hasSchema ? raw : byDeclaredTypes(raw, rules);
    if (isDeleted) return { ...message, key: jsonOf(row), value: null };
    return { ...message, key, value: jsonOf(row), instants: instantsIn(row) };
  }

  function readRow(message: Message): Decoded {
    const [keyFormat, format] = [formatFor(message.key), formatFor(message.value)];
    // A key in JSON stays as it is, since rows that were read without a registry are known by its
    // bytes.
    const key =
      message.key && keyFormat?.isJson === false
        ? jsonOf(keyFormat.read(contentOf(message.key)))
        : message.key;
    if (!message.value || !format) return { ...message, key };
    const row = format.read(contentOf(message.value));
    return { ...message, key, value: jsonOf(row), instants: instantsIn(row) };
  }

  function decodeOne(message: Message): Decoded {
    try {
      if ((message.value?.length ?? 0) > LIMITS.lineBytes) throw new Unreadable("message too long");
      return isDebezium ? readEvent(message) : readRow(message);
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      return { ...message, fault: error.message };
    }
  }

  return {
    async decode(messages) {
      if (!registry && !isDebezium) return messages;
      for (const { key, value } of messages)
        for (const part of [key, value]) await learnSchema(part);
      return messages.map(decodeOne);
    },
    finish() {
      const [first] = formats.keys();
      if (registry && first !== undefined && ![...formats.values()].some(Boolean))
        throw registryFault(
          registry,
          `has no schema ${first}, nor any other that the new messages name`,
        );
    },
  };
}
