import { closest, distance } from "fastest-levenshtein";

/** The choice that a name is probably a slip for. */
export function nearMiss(name: string, choices: readonly string[]): string | undefined {
  const nearest = choices.length > 0 ? closest(name, choices) : undefined;
  // Two changes turn a name of three letters into almost any other, unless they only swap letters.
  const isShort = name.length <= 3 && name.length !== nearest?.length;
  return nearest && distance(name, nearest) <= (isShort ? 1 : Math.max(2, name.length / 3))
    ? nearest
    : undefined;
}
