import { setTimeout as sleep } from "node:timers/promises";
import { entry, mapValues } from "../../../lib/collections";
import type { BuildContext } from "../../build/context";
import { startDraft } from "../../build/draft";
import { withThrowawayBuild } from "../../build/throwaway";
import { loadDomain, type Source } from "../../domain/domain";
import { rowCount } from "../../engines/engine";
import { AssayError } from "../../errors";
import { VERSION_COLUMN } from "../../reading/header";
import { plainRowsSql } from "../../silver/typed-rows";
import { warehouseOf } from "../../warehouse/warehouse";
import { loadBronze } from "../load";
import { readSettings } from "../settings";
import { connectToKafka } from "./client";
import { explainFault } from "./connection";
import { createScrambler, type Disorder } from "./disorder";
import { openSender } from "./sender";

export interface ReplayOptions extends Disorder {
  data: string;
  brokers?: string[];
}

export interface ReplaySummary {
  rows: number;
  duplicates: number;
  late: number;
}

interface Outgoing {
  topic: string;
  value: string;
}

const MOST_IN_A_SEND = 2000;

async function* recordsOf(context: BuildContext, source: Source): AsyncGenerator<Record<string, unknown>[]> {
  // A connection of its own, since the sources are read side by side.
  const connection = await context.local.session.instance.connect();
  const result = await connection.stream(
    plainRowsSql(context, source, entry(context.draft.sources, source.name).batches),
  );
  yield* result.yieldRowObjects();
}

/** Rows of all sources, mixed so that each source ends at about the same time. */
async function* interleaved(
  context: BuildContext,
): AsyncGenerator<{ topic: string; record: Record<string, unknown> }[]> {
  let feeds = context.domain.sources.map((source) => ({
    topic: `raw_${source.name}`,
    chunks: recordsOf(context, source),
    sent: 0,
    rows: rowCount(context.draft.tables[`bronze.${source.name}`]),
  }));
  while (feeds.length > 0) {
    const feed = feeds.reduce((a, b) => (a.sent * b.rows <= b.sent * a.rows ? a : b));
    const { value: records } = await feed.chunks.next();
    if (records) yield records.map((record: Record<string, unknown>) => ({ topic: feed.topic, record }));
    else feeds = feeds.filter((other) => other !== feed);
    feed.sent += records?.length ?? 0;
  }
}

async function send(context: BuildContext, options: ReplayOptions): Promise<ReplaySummary> {
  const { kafka } = context.settings;
  const { brokers = kafka.brokers } = options;
  const sender = openSender({ ...kafka, brokers });
  const scrambler = createScrambler<Outgoing>(options);
  const started = Date.now();
  let due: Outgoing[] = [];
  let rows = 0;
  const flush = async (): Promise<void> => {
    await sleep(Math.max(0, started + (1000 * rows) / options.rate - Date.now()));
    for (let first = 0; first < due.length; first += MOST_IN_A_SEND)
      await sender.send(due.slice(first, first + MOST_IN_A_SEND));
    due = [];
  };
  try {
    // The sender's patience is for a broker that restarts. A wrong address or password should fail at once.
    const reader = connectToKafka({ ...kafka, brokers });
    await reader.open(`raw_${context.domain.sources[0]?.name}`).finally(reader.close);
    for await (const chunk of interleaved(context)) {
      for (const { topic, record } of chunk) {
        // In microseconds, so that the later of two rows with one key still wins.
        const offset = Math.floor((1e6 * rows++) / options.rate);
        const stamp = new Date(started + Math.floor(offset / 1000))
          .toISOString()
          .replace("Z", `${String(offset % 1000).padStart(3, "0")}Z`);
        due.push(...scrambler.add({ topic, value: JSON.stringify({ ...record, [VERSION_COLUMN]: stamp }) }));
        if (due.length >= Math.min(MOST_IN_A_SEND, options.rate / 10)) await flush();
      }
    }
    // The files are at their end, so what is still held back goes now, and not minutes later.
    due = due.concat(scrambler.rest());
    await flush();
    return { rows, ...scrambler.counts };
  } catch (error) {
    throw new AssayError(`Could not send to Kafka at ${brokers.join(", ")}: ${explainFault(error)}`);
  } finally {
    await sender.close();
  }
}

/** Sends a folder's rows to the topics `raw_<source>`. They are read as a build reads them, so no secret is sent. */
export async function replay(nameOrPath: string, options: ReplayOptions): Promise<ReplaySummary> {
  const domain = loadDomain(nameOrPath);
  const given = readSettings(domain, options.data);
  const settings = { ...given, sources: mapValues(given.sources, (source) => ({ ...source, topic: undefined })) };
  const start = {
    domain,
    settings,
    warehouse: warehouseOf(".", domain.name),
    draft: startDraft(undefined, { sample: false }),
  };
  return withThrowawayBuild(start, async (context) => {
    await loadBronze(context, options.data);
    return send(context, options);
  });
}
