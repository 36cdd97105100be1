import { entry } from "../../../lib/collections";
import { plural } from "../../../lib/text";
import type { Batch } from "../../batches/batch";
import { lastBatchOf } from "../../batches/plan";
import { AssayError } from "../../errors";
import { fingerprint } from "../../files";
import { headerRules } from "../../reading/header";
import { readRecords } from "../../reading/read-rows";
import type { Line, Sheet } from "../../reading/sheet";
import type { Delivery, Reader } from "../arrival";
import { connectToKafka, type Topic } from "./client";
import { explainFault } from "./connection";
import { messageReader } from "./messages";

/** Where to start in each partition. */
function startsOf(file: string, { id, earliest, latest }: Topic, last: Batch | undefined): bigint[] {
  return earliest.map((first, partition) => {
    const next = BigInt(last?.offsets?.[partition] ?? first);
    if ((last?.topicId ?? id) !== id || next > (latest[partition] ?? 0n)) {
      throw new AssayError(
        `${file} is not the one that was last read: it has been created anew, so the stored offsets do not fit it. Give the new topic another name, or build with --full-refresh.`,
      );
    }
    return next < first ? first : next;
  });
}

function describeGaps(file: string, starts: bigint[], last: Batch | undefined): string[] {
  return starts.flatMap((start, partition) => {
    const missed = Number(start - BigInt(last?.offsets?.[partition] ?? start));
    return missed > 0
      ? `${file} deleted ${plural(missed, "message")} of partition ${partition} before they were read.`
      : [];
  });
}

/** What a topic has gained, as one batch. Its offsets are part of that batch, so both commit or neither does. */
export async function readTopic({ bench, settings, source, batches }: Reader, name: string): Promise<Delivery> {
  const file = `topic ${name}`;
  const kafka = connectToKafka(settings.kafka);
  try {
    const topic = await kafka.open(name);
    if (!topic) return { notices: [] };
    const last = lastBatchOf(batches, file);
    const starts = startsOf(file, topic, last);
    const notices = describeGaps(file, starts, last);
    if (starts.every((start, partition) => start === topic.latest[partition])) return { notices };

    const rules = headerRules(source, entry(settings.sources, source.name).columns);
    const { header, lineOf } = messageReader(source, rules);
    const lines = async function* (): AsyncGenerator<Line[]> {
      let row = 0;
      for (const [partition, start] of starts.entries()) {
        for await (const messages of topic.read(partition, start, topic.latest[partition] ?? start))
          yield messages.map((message) => lineOf(message, ++row));
      }
    };
    const sheet: Sheet = { header, lines, decisions: [], hasTypedCells: true };
    // The header already has the columns' own names.
    const rows = await readRecords(bench, file, sheet, headerRules(source));
    const offsets = Object.fromEntries(topic.latest.map((offset, partition) => [partition, String(offset)]));
    const origin = { file, hash: fingerprint(offsets), reading: "", offsets, topicId: topic.id, isIncrement: true };
    return { arrival: { rows, origin, isUnattended: true }, notices };
  } catch (error) {
    if (error instanceof AssayError) throw error;
    throw new AssayError(
      `Could not read ${file} from Kafka at ${settings.kafka.brokers.join(", ")}: ${explainFault(error)} Nothing was lost; it is read again next time.`,
    );
  } finally {
    await kafka.close().catch(() => undefined);
  }
}
