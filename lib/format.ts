import { type DateRange, isSameRange, periodAround, periodOf, periodRange, TIME_GRAINS } from "./calendar";
import { placesOf } from "./decimal";
import type { Manifest } from "./model/manifest";
import type { Dimension, Report } from "./model/report";
import { createNumberFormatter, type NumberFormatter } from "./numbers";
import type { Value } from "./selection";
import { translate } from "./words/localise";
import { language, t } from "./words/words";

export interface Formatter extends NumberFormatter {
  /** A dimension's value as the reader sees it: Mar 2024, Allemagne, (Blank). */
  member(value: Value, dimension: string): string;
  /** 2024, Mar 2024 or 1 – 12 Mar 2024. */
  range(range: DateRange): string;
}

function dates(options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  return new Intl.DateTimeFormat(language() === "en" ? "en-GB" : language(), { ...options, timeZone: "UTC" });
}

/** In UTC, so that every reader sees the same time. */
export function formatMoment(isoTime: string): string {
  return `${dates({ dateStyle: "medium", timeStyle: "short" }).format(Date.parse(isoTime))} UTC`;
}

/** A bin of whole numbers names its last one: 0–29. Any other names the edge where the next begins: 0.10–0.20. */
function binLabel(start: number, width: number, type: Dimension["type"]): string {
  const isOfWholeNumbers = Number.isInteger(width) && type !== "fraction";
  const places = Math.max(2, placesOf(width));
  const edges = new Intl.NumberFormat(language(), {
    minimumFractionDigits: places,
    maximumFractionDigits: places,
    trailingZeroDisplay: "stripIfInteger",
  });
  if (isOfWholeNumbers && width === 1) return String(start);
  // Adding zero turns a rounded −0 into 0.
  const end = Number((start + width - Number(isOfWholeNumbers)).toFixed(places)) + 0;
  const [from, to] = [edges.format(start), edges.format(end)];
  return start < 0 ? t("{from} to {to}", { from, to }) : `${from}–${to}`;
}

export function createFormatter(
  report: Pick<Report, "currency" | "dimensions" | "translations">,
  members: Manifest["members"] = {},
): Formatter {
  const [month, day] = [dates({ month: "short", year: "numeric" }), dates({ dateStyle: "medium" })];
  const regions = new Intl.DisplayNames(language(), { type: "region" });

  function member(value: Value, dimension: string): string {
    if (value === null) return t("(Blank)");
    const { bin, map, type } = report.dimensions[dimension] ?? {};
    if (bin && Number.isFinite(Number(value))) return binLabel(Number(value), bin, type);
    if ((dimension === "month" || dimension === "day") && periodRange(value, dimension))
      return (dimension === "month" ? month : day).format(Date.parse(value));
    if (language() === "en") return value;
    if (dimension === "quarter") return value.replace("Q", t("Q"));
    const country = map === "world" && members[dimension]?.find((other) => other.value === value)?.place;
    return (country && regions.of(country)) || translate(report, value);
  }

  return {
    ...createNumberFormatter(report.currency),
    member,
    range(range) {
      const { from, to } = range;
      const grain = TIME_GRAINS.find((candidate) => isSameRange(periodAround(from, candidate), range));
      return grain ? member(periodOf(from, grain), grain) : day.formatRange(Date.parse(from), Date.parse(to));
    },
  };
}
