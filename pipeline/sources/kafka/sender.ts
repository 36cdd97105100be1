import { setTimeout as sleep } from "node:timers/promises";
import { Producer, stringSerializers } from "@platformatic/kafka";
import type { KafkaSettings } from "../../domain/settings";
import { causesOf, clientOptions } from "./connection";

export interface Sender {
  send(messages: { topic: string; value: string }[]): Promise<void>;
  close(): Promise<void>;
}

const PATIENCE = { retries: 30, retryDelay: 1000 };

/** The client can fail to decode the reply of a broker that is restarting, and then does not try again. */
function isUnreadableReply(error: unknown): boolean {
  return causesOf(error).includes("Out of bounds.");
}

/** Sends at least once, and waits for a broker that restarts. */
export function openSender(settings: KafkaSettings): Sender {
  const connect = (): Producer<string, string, string, string> =>
    new Producer({ ...clientOptions(settings), ...PATIENCE, serializers: stringSerializers, autocreateTopics: true });
  let producer = connect();
  const close = (): Promise<void> => producer.close().catch(() => undefined);
  return {
    close,
    async send(messages) {
      for (let attempt = 0; ; attempt++) {
        try {
          await producer.send({ messages, acks: -1 });
          return;
        } catch (error) {
          if (!isUnreadableReply(error) || attempt === PATIENCE.retries) throw error;
        }
        await close();
        await sleep(PATIENCE.retryDelay);
        producer = connect();
      }
    },
  };
}
