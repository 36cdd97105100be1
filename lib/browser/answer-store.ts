import type { Answers, Manifest } from "../model/manifest";
import { compile } from "../query/compile";
import { type Query, queryKey, type Row } from "../query/query";
import { downloadJson } from "./download";
import { type Engine, startEngine } from "./engine";

export type Answer = { rows: Row[] } | { error: string };

/**
 * Answers by query. A visual only ever reads the entry of the query that it is asking now, so it cannot
 * show a figure that was computed for another selection.
 */
export interface AnswerStore {
  peek(query: Query): Answer | undefined;
  request(query: Query): void;
  /** Fetches a page's answers that were computed at build time. Requests wait for them. */
  preload(page: string): void;
  /** Starts the engine and loads what these queries read, ahead of the first click. */
  warm(queries: Query[]): void;
  /** Forgets every failure and starts a new engine. */
  retry(): void;
  subscribe(listener: () => void): () => void;
  close(): void;
}

const MAX_CACHED_ANSWERS = 500;

export function createAnswerStore(manifest: Manifest, siteUrl: string, reportUrl: string): AnswerStore {
  const seeded = new Map<string, Answer>();
  const computed = new Map<string, Answer>();
  const preloads = new Map<string, Promise<void>>();
  const pending = new Set<string>();
  const listeners = new Set<() => void>();
  let engine: Promise<Engine> | undefined;

  async function run(query: Query): Promise<Row[]> {
    // The first figures go ahead of the engine's large download.
    await Promise.all(preloads.values());
    engine ??= startEngine(siteUrl, reportUrl);
    return (await engine).run(compile(manifest, query));
  }

  function changed(): void {
    for (const listener of listeners) listener();
  }

  function settle(key: string, answer: Answer): void {
    pending.delete(key);
    computed.set(key, answer);
    const [oldest] = computed.keys();
    if (computed.size > MAX_CACHED_ANSWERS && oldest) computed.delete(oldest);
    changed();
  }

  function close(): void {
    engine?.then((running) => running.stop()).catch(() => undefined);
    engine = undefined;
    pending.clear();
  }

  return {
    peek(query) {
      const key = queryKey(query);
      return seeded.get(key) ?? computed.get(key);
    },
    request(query) {
      const key = queryKey(query);
      if (seeded.has(key) || computed.has(key) || pending.has(key)) return;
      pending.add(key);
      Promise.all(preloads.values())
        .then(async () => seeded.get(key) ?? { rows: await run(query) })
        .catch((error: Error) => ({ error: error.message }))
        .then((answer) => settle(key, answer));
    },
    preload(page) {
      const file = manifest.firstViews[page];
      if (!file || preloads.has(page)) return;
      const seed = (answers: Answers): void => {
        for (const [key, rows] of Object.entries(answers)) seeded.set(key, { rows });
        changed();
      };
      // Without the file, the engine computes the same answers.
      preloads.set(
        page,
        downloadJson<Answers>(reportUrl + file).then(seed, () => undefined),
      );
    },
    warm(queries) {
      // A failure here comes back, with its message, when a figure needs the engine.
      for (const query of queries) run(query).catch(() => undefined);
    },
    retry() {
      close();
      for (const [key, answer] of computed) if ("error" in answer) computed.delete(key);
      changed();
    },
    subscribe(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    close,
  };
}
