import type { DateRange } from "./calendar";
import { periodOf, periodRange, TIME_GRAINS } from "./calendar";
import type { Manifest } from "./model/manifest";
import type { Format, Report } from "./model/report";
import type { Value } from "./selection";
import { translate } from "./words/localise";
import { language, t } from "./words/words";

type Amount = string | number | null;

export interface Formatter {
  /** €1.28M */
  compact(value: Amount, format: Format): string;
  /** €1,276,984.42 */
  exact(value: Amount, format: Format): string;
  /** +€12K, −3.1% */
  change(value: number, format: Format): string;
  /** A dimension's value as the reader sees it: Mar 2024, Allemagne, (Blank). */
  member(value: Value, dimension: string): string;
  /** 2024, Mar 2024 or 1 – 12 Mar 2024. */
  range(range: DateRange): string;
}

const NO_VALUE = "–";

function dates(options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  return new Intl.DateTimeFormat(language() === "en" ? "en-GB" : language(), { ...options, timeZone: "UTC" });
}

/** In UTC, so that every reader sees the same time. */
export function formatMoment(isoTime: string): string {
  return `${dates({ dateStyle: "medium", timeStyle: "short" }).format(Date.parse(isoTime))} UTC`;
}

function numberOptions(format: Format, currency: string): Intl.NumberFormatOptions {
  if (format === "money" && !currency) return { minimumFractionDigits: 2, maximumFractionDigits: 2 };
  if (format === "money") return { style: "currency", currency, currencyDisplay: "narrowSymbol" };
  if (format === "percent") return { style: "percent", minimumFractionDigits: 2, maximumFractionDigits: 2 };
  if (format === "score") return { minimumFractionDigits: 3, maximumFractionDigits: 3 };
  const places = format === "integer" ? 0 : 2;
  return { minimumFractionDigits: places, maximumFractionDigits: places, trailingZeroDisplay: "stripIfInteger" };
}

export function createFormatter(
  report: Pick<Report, "currency" | "dimensions" | "translations">,
  members: Manifest["members"] = {},
): Formatter {
  const numberFormats = new Map<string, Intl.NumberFormat>();
  const number = (value: Amount, format: Format, isCompact: boolean): string => {
    if (value === null) return NO_VALUE;
    const key = `${format} ${isCompact}`;
    const short: Intl.NumberFormatOptions = { notation: "compact", maximumSignificantDigits: 3 };
    const numberFormat =
      numberFormats.get(key) ??
      new Intl.NumberFormat(language(), { ...numberOptions(format, report.currency), ...(isCompact && short) });
    numberFormats.set(key, numberFormat);
    // Given text, Intl formats every digit, also past what a float can hold.
    return numberFormat.format(value as number);
  };
  const compact = (value: Amount, format: Format): string => {
    const size = Math.abs(Number(value));
    // €52.4 looks like a slip.
    if (format === "money" && size < 100 && !Number.isInteger(size)) return number(value, format, false);
    return number(
      format === "percent" && size >= 0.005 ? Number(value).toFixed(3) : value,
      format,
      format !== "integer" || size >= 100_000,
    );
  };
  const [month, day] = [dates({ month: "short", year: "numeric" }), dates({ dateStyle: "medium" })];
  const regions = new Intl.DisplayNames(language(), { type: "region" });

  function member(value: Value, dimension: string): string {
    if (value === null) return t("(Blank)");
    const { bin, map } = report.dimensions[dimension] ?? {};
    if (bin && bin !== 1 && Number.isFinite(Number(value))) {
      return [Number(value), Number(value) + bin - Number(Number.isInteger(bin))]
        .map((end) => number(end, "decimal", false))
        .join("–");
    }
    if ((dimension === "month" || dimension === "day") && periodRange(value, dimension))
      return (dimension === "month" ? month : day).format(Date.parse(value));
    if (language() === "en") return value;
    if (dimension === "quarter") return value.replace("Q", t("Q"));
    const country = map === "world" && members[dimension]?.find((other) => other.value === value)?.place;
    return (country && regions.of(country)) || translate(report, value);
  }

  return {
    compact,
    member,
    exact: (value, format) => number(value, format, false),
    change: (value, format) => (value < 0 ? "−" : "+") + compact(Math.abs(value), format),
    range({ from, to }) {
      const grain = TIME_GRAINS.find(
        (candidate) =>
          JSON.stringify(periodRange(periodOf(from, candidate), candidate)) === JSON.stringify({ from, to }),
      );
      return grain ? member(periodOf(from, grain), grain) : day.formatRange(Date.parse(from), Date.parse(to));
    },
  };
}
