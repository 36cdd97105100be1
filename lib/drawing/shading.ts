import { distance, seriesColor, type Theme, tint } from "./theme";

const ALIKE = 70;

/** Orange, or rose for a measure that is orange itself. */
export function negativeColor(theme: Theme, color: number): string {
  return (
    theme.losses.find((loss) => distance(loss, seriesColor(theme, color)) > ALIKE) ?? theme.ink
  );
}

/**
 * The fill of a value on a scale from `low` to `high`. With negative values it runs both ways from
 * zero, so that a loss does not pass for a small gain. `strengthOf` turns a position from 0 to 1
 * into that of the tint.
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

/** The darkest shade that the page's ink can still be read on. */
const STRONGEST = 0.42;

/** The fill of a table's cell. */
export function cellShade(
  theme: Theme,
  color: number,
  scale: [number, number],
  value: number,
): string {
  return shadeOf(theme, color, scale, value, (position) => 0.05 + (STRONGEST - 0.05) * position);
}
