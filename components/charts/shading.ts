import { seriesColor, type Theme, tint } from "../state/use-theme";

/** The palette's orange, or for the measure that has it, its rose. */
function negativeColor(theme: Theme, color: number): string {
  return seriesColor(theme, color === 1 ? 5 : 1);
}

/**
 * The fill of a value on a scale from `low` to `high`. With negative values it runs both ways from zero, so that a
 * loss does not pass for a small gain. `strengthOf` turns a position from 0 to 1 into that of the tint.
 */
export function shadeOf(
  theme: Theme,
  color: number,
  [low, high]: [number, number],
  value: number,
  strengthOf: (position: number) => number,
): string {
  const hue = value < 0 ? negativeColor(theme, color) : seriesColor(theme, color);
  const onOneSide = high > low ? (value - low) / (high - low) : 1;
  const position = low < 0 ? Math.abs(value) / Math.max(-low, high) : onOneSide;
  return tint(theme, hue, strengthOf(Math.max(0, Math.min(1, position))));
}
