import { randomUUID } from "node:crypto";
import { Consumer, ListOffsetTimestamps } from "@platformatic/kafka";
import "./codecs";
import type { KafkaSettings } from "../../domain/settings";
import { causesOf, clientOptions } from "./connection";

export interface Message {
  partition: number;
  offset: bigint;
  /** When the broker or the producer stamped it, in milliseconds. */
  time: number;
  text: string;
}

export interface Topic {
  id: string;
  /** By partition. */
  earliest: bigint[];
  latest: bigint[];
  /** From one offset up to, and not including, another. */
  read(partition: number, from: bigint, to: bigint): AsyncGenerator<Message[]>;
}

export interface KafkaReader {
  /** Undefined for a topic that no one has written to yet. */
  open(topic: string): Promise<Topic | undefined>;
  close(): Promise<void>;
}

const FETCH_BYTES = 4_000_000;
const CONTROL_BATCH = 0x20;

/** The broker sends aborted transactions too, with a list of where each starts. It ends at its producer's marker. */
function committed<Batch extends { attributes: number; producerId: bigint; firstOffset: bigint }>(
  batches: Batch[],
  aborted: { producerId: bigint; firstOffset: bigint }[],
): Batch[] {
  let open = aborted;
  return batches.filter(({ attributes, producerId, firstOffset }) => {
    const covering = open.filter((start) => start.producerId === producerId && start.firstOffset <= firstOffset);
    if (!(attributes & CONTROL_BATCH)) return covering.length === 0;
    open = open.filter((start) => !covering.includes(start));
    return false;
  });
}

/** Reads by offset and joins no group: the warehouse, not the broker, remembers what has been read. */
export function connectToKafka(settings: KafkaSettings): KafkaReader {
  const consumer = new Consumer({ ...clientOptions(settings), groupId: `assay-${randomUUID()}` });
  const isolationLevel = "READ_COMMITTED";
  return {
    async open(topic) {
      const metadata = await consumer.metadata({ topics: [topic], autocreateTopics: false }).catch((error: unknown) => {
        if (causesOf(error).some((cause) => /Unknown topic|does not host this topic/.test(cause))) return undefined;
        throw error;
      });
      const described = metadata?.topics.get(topic);
      if (!described) return undefined;
      const offsetsAt = async (timestamp: bigint): Promise<bigint[]> =>
        (await consumer.listOffsets({ topics: [topic], timestamp, isolationLevel })).get(topic) ?? [];
      return {
        id: described.id,
        earliest: await offsetsAt(ListOffsetTimestamps.EARLIEST),
        latest: await offsetsAt(ListOffsetTimestamps.LATEST),
        async *read(partition, from, to) {
          for (let next = from; next < to; ) {
            const wanted = {
              partition,
              fetchOffset: next,
              partitionMaxBytes: FETCH_BYTES,
              currentLeaderEpoch: -1,
              lastFetchedEpoch: -1,
            };
            const node = described.partitions[partition]?.leader ?? -1;
            const { responses } = await consumer.fetch({
              node,
              topics: [{ topicId: described.id, partitions: [wanted] }],
              maxBytes: FETCH_BYTES,
              maxWaitTime: 500,
              isolationLevel,
            });
            const fetched = responses[0]?.partitions[0];
            const batches = fetched?.records ?? [];
            const last = batches.at(-1);
            if (!last) throw new Error(`partition ${partition} gave nothing at offset ${next}`);
            const messages = committed(batches, fetched?.abortedTransactions ?? []).flatMap(
              ({ firstOffset, firstTimestamp, records }) =>
                records.map(({ offsetDelta, timestampDelta, value }) => ({
                  partition,
                  offset: firstOffset + BigInt(offsetDelta),
                  time: Number(firstTimestamp + timestampDelta),
                  text: value?.toString() ?? "",
                })),
            );
            // A fetch returns whole batches, which may reach past either end.
            yield messages.filter(({ offset }) => offset >= next && offset < to);
            next = last.firstOffset + BigInt(last.lastOffsetDelta) + 1n;
          }
        },
      };
    },
    close: () => consumer.close(),
  };
}
