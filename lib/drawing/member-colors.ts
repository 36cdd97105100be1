import type { Value } from "../selection";
import type { Painting } from "./drawing";
import { restColor, seriesColor, tint } from "./theme";

/**
 * The colour of each of the members that are shown. Where the palette has enough for all of a
 * dimension's, each keeps its own under any selection and in every visual. Undefined is the rest.
 */
export function memberColors(
  { manifest, theme }: Pick<Painting, "manifest" | "theme">,
  dimension: string,
  shown: (Value | undefined)[],
): string[] {
  const { length } = theme.series;
  const listed = manifest.members[dimension]?.map(({ value }) => value);
  const members = listed && listed.length <= length ? listed : shown;
  return shown.map((member) => {
    if (member === undefined) return restColor(theme);
    const index = members.indexOf(member);
    // Past the palette's end come its colours again, paler.
    return tint(theme, seriesColor(theme, index), 0.55 ** (Math.floor(index / length) % 3));
  });
}
