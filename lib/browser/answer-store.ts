import type { Manifest } from "../model/manifest";
import type { Answers } from "../model/query";
import { type AnswerOf, type Query, queryKey, type Row } from "../model/query";
import type { Page } from "../model/report";
import { warmUpPlans } from "../pages/warm-up";
import { compile } from "../query/compile";
import { downloadJson } from "./download";
import { type Engine, startEngine } from "./engine";
import { createOfflineCopy } from "./offline-copy";
import type { Progress } from "./protocol";
import { currentHost, isEmbedded } from "./site";

export type Answer = { rows: Row[] } | { error: string };

/**
 * Answers by query. A visual only ever reads the entry of the query that it is asking now, so it
 * cannot show a figure that was computed for another selection.
 */
export interface AnswerStore {
  peek(query: Query): Answer | undefined;
  /** The rows of a query that has been answered; none for any other. */
  answerOf: AnswerOf;
  /**
   * Asks until the returned function is called. A query that no one wants any more is dropped
   * unanswered.
   */
  want(queries: Query[]): () => void;
  /** One answer that is not kept, as for an export. */
  ask(query: Query): Promise<Row[]>;
  /** Fetches a page's answers that were computed at build time. Requests wait for them. */
  preload(page: string): void;
  /** Starts the engine ahead of the queries, for a view that was not computed at build time. */
  start(): void;
  /**
   * Starts the engine and loads what the page's first clicks are likely to need. Then it keeps a
   * copy on the device.
   */
  warm(page: Page): void;
  progress(): Progress | undefined;
  /** Forgets every failure and starts a new engine. */
  retry(): void;
  subscribe(listener: () => void): () => void;
  close(): void;
}

interface Interest {
  query: Query;
  visuals: number;
  running?: AbortController;
}

const MAX_CACHED_ANSWERS = 500;

export function createAnswerStore(
  manifest: Manifest,
  siteUrl: string,
  reportUrl: string,
): AnswerStore {
  const seeded = new Map<string, Answer>();
  const computed = new Map<string, Answer>();
  const preloads = new Map<string, Promise<void>>();
  const interests = new Map<string, Interest>();
  const listeners = new Set<() => void>();
  let engine: Promise<Engine> | undefined;
  let progress: Progress | undefined;

  const copy = createOfflineCopy(manifest);
  let isTelling = false;

  /** Answers come in a burst, and are drawn together. */
  function changed(): void {
    if (isTelling) return;
    isTelling = true;
    setTimeout(() => {
      isTelling = false;
      for (const listener of listeners) listener();
    });
  }

  function engineNow(): Promise<Engine> {
    const onProgress = (latest: Progress): void => {
      progress = latest;
      changed();
    };
    engine ??= (currentHost()?.startEngine ?? startEngine)(
      siteUrl,
      reportUrl,
      onProgress,
      copy.note,
    );
    return engine;
  }

  async function compute(key: string, interest: Interest): Promise<void> {
    if (seeded.has(key) || computed.has(key)) return;
    interest.running = new AbortController();
    const { signal } = interest.running;
    await Promise.all(preloads.values());
    if (seeded.has(key)) return;
    const run = async (): Promise<Answer> => ({
      rows: await (await engineNow()).run(compile(manifest, interest.query), signal),
    });
    computed.set(key, await run().catch((error: Error) => ({ error: error.message })));
    const oldest =
      computed.size > MAX_CACHED_ANSWERS &&
      [...computed.keys()].find((other) => !interests.has(other));
    if (oldest) computed.delete(oldest);
    changed();
  }

  function close(): void {
    engine?.then((running) => running.stop()).catch(() => undefined);
    [engine, progress] = [undefined, undefined];
  }

  function peek(query: Query): Answer | undefined {
    const key = queryKey(query);
    return seeded.get(key) ?? computed.get(key);
  }

  return {
    peek,
    answerOf(query) {
      const answer = query && peek(query);
      return answer && "rows" in answer ? answer.rows : [];
    },
    want(queries) {
      const held = queries.map((query): [string, Interest] => {
        const key = queryKey(query);
        const interest = interests.get(key) ?? { query, visuals: 0 };
        interests.set(key, interest);
        if (interest.visuals++ === 0) compute(key, interest);
        return [key, interest];
      });
      return () => {
        for (const [key, interest] of held) {
          if (--interest.visuals > 0) continue;
          interest.running?.abort();
          interests.delete(key);
        }
      };
    },
    ask: async (query) => (await engineNow()).run(compile(manifest, query)),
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
    start() {
      engineNow().catch(() => undefined);
    },
    warm(page) {
      const work = async (): Promise<void> => {
        const running = await engineNow();
        // One at a time, so that a click never waits behind more than one of them.
        for (const plan of warmUpPlans(manifest, page)) await running.run(plan);
        if (!currentHost() && !isEmbedded()) await copy.start();
        performance.mark("assay:warm");
      };
      // A failure here comes back, with its message, when a figure needs the engine.
      work().catch(() => undefined);
    },
    progress: () => progress,
    retry() {
      close();
      for (const [key, answer] of computed) if ("error" in answer) computed.delete(key);
      for (const [key, interest] of interests) compute(key, interest);
      changed();
    },
    subscribe(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    close,
  };
}
