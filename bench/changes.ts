export const SLICERS = ["country", "year", "client_type"] as const;
export type Slicer = (typeof SLICERS)[number];
export type Chosen = Record<Slicer, string[]>;

/** One click in one slicer, and what is chosen after it. */
export interface Change {
  slicer: Slicer;
  value: string;
  chosen: Chosen;
}

/**
 * The Overview's visuals; the same with sums alone, which Mosaic can pre-aggregate; and a median,
 * which no rollup holds.
 */
export type Series = "overview" | "sums" | "median";

/** By visual, in a form that every contestant can give: rows of text, money in cents. */
export type Figures = Record<string, string[][]>;

/** @public The peers implement it. */
export interface Contestant {
  /** What it may do before a change, untimed, as when the pointer rests on a slicer. */
  prepare?(change: Change): Promise<void>;
  answer(change: Change): Promise<Figures>;
}

export interface Timings {
  milliseconds: number[];
  figures: Figures[];
}

/**
 * A seeded walk in which no visual is ever asked a question that it has had before, so no cache can
 * help.
 */
export function seriesOfChanges(members: Chosen, length: number): Change[] {
  let state = 7;
  const below = (size: number): number => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * size);
  };
  // The map ignores the country, and the ring the client type.
  const questions = (chosen: Chosen, changed?: Slicer): string[] =>
    (["", "country", "client_type"] as const)
      .filter((ignored) => ignored !== changed)
      .map((ignored) =>
        JSON.stringify(SLICERS.map((slicer) => slicer !== ignored && chosen[slicer].toSorted())),
      );
  let chosen: Chosen = { country: [], year: [], client_type: [] };
  const asked = new Set(questions(chosen));
  const changes: Change[] = [];
  for (let attempt = 0; changes.length < length; attempt++) {
    if (attempt > 1000 * length)
      throw new Error("The data has too few members for so many changes.");
    // The first changes leave the country open, since those select the most rows.
    const slicer = SLICERS[changes.length < length / 3 ? 1 + below(2) : below(3)] as Slicer;
    const value = members[slicer][below(members[slicer].length)] as string;
    const next = {
      ...chosen,
      [slicer]: chosen[slicer].includes(value)
        ? chosen[slicer].filter((other) => other !== value)
        : [...chosen[slicer], value],
    };
    if (questions(next, slicer).some((question) => asked.has(question))) continue;
    for (const question of questions(next)) asked.add(question);
    chosen = next;
    changes.push({ slicer, value, chosen });
  }
  return changes;
}
