// What the server remembers across a restart. Each record is a file, so the server and a command
// never write the same one.
import { createHash } from "node:crypto";
import { tryParse } from "../files";
import { storageOf } from "../warehouse/warehouse";

export interface Records<T> {
  /** One that is damaged is as good as absent. */
  get(id: string): Promise<T | undefined>;
  put(id: string, value: T): Promise<void>;
  remove(id: string): Promise<void>;
  all(): Promise<T[]>;
  /** Gives how many went. */
  removeWhere(isUnwanted: (value: T) => boolean): Promise<number>;
}

export function digestOf(text: string): string {
  return createHash("sha256").update(text).digest("hex");
}

/** Only the digest of an id is stored, so the id may be a secret. */
export function recordsOf<T>(out: string, kind: "sessions" | "people" | "messages"): Records<T> {
  const folder = storageOf(out).within(`warehouse/.server/${kind}`);
  const keyOf = (id: string): string => `${digestOf(id)}.json`;

  async function entries(): Promise<[string, T][]> {
    const found: [string, T][] = [];
    for (const key of (await folder.list()).keys()) {
      const value = key.endsWith(".json") ? tryParse<T>(await folder.read(key)) : undefined;
      if (value) found.push([key, value]);
    }
    return found;
  }

  return {
    get: async (id) => tryParse<T>(await folder.read(keyOf(id))),
    put: (id, value) => folder.write(keyOf(id), JSON.stringify(value), { isPrivate: true }),
    remove: (id) => folder.remove(keyOf(id)),
    all: async () => (await entries()).map(([, value]) => value),
    async removeWhere(isUnwanted) {
      const unwanted = (await entries()).filter(([, value]) => isUnwanted(value));
      for (const [key] of unwanted) await folder.remove(key);
      return unwanted.length;
    },
  };
}
