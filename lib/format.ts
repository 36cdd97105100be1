import type { Format, Report } from "./model/report";
import type { Value } from "./selection";

export interface Formatter {
  /** €1.28M */
  compact(value: string | number | null, format: Format): string;
  /** €1,276,984.42 */
  exact(value: string | number | null, format: Format): string;
  /** A dimension's value as the reader sees it: Mar 2024, (Blank). */
  member(value: Value, dimension: string): string;
  /** A moment, in UTC so that every reader sees the same text. */
  moment(isoTime: string): string;
}

const NO_VALUE = "–";

function numberOptions(format: Format, currency: string): Intl.NumberFormatOptions {
  if (format === "money") return { style: "currency", currency, currencyDisplay: "narrowSymbol" };
  if (format === "percent") return { style: "percent", minimumFractionDigits: 1, maximumFractionDigits: 2 };
  if (format === "score") return { minimumFractionDigits: 3, maximumFractionDigits: 3 };
  return { maximumFractionDigits: format === "integer" ? 0 : 2 };
}

export function createFormatter(
  { currency, dimensions }: Pick<Report, "currency" | "dimensions">,
  locale = "en",
): Formatter {
  const numberFormats = new Map<string, Intl.NumberFormat>();
  const number = (value: string | number | null, format: Format, compact: boolean): string => {
    if (value === null) return NO_VALUE;
    const key = `${format} ${compact}`;
    const short: Intl.NumberFormatOptions = { notation: "compact", maximumSignificantDigits: 3 };
    const numberFormat =
      numberFormats.get(key) ??
      new Intl.NumberFormat(locale, { ...numberOptions(format, currency), ...(compact && short) });
    numberFormats.set(key, numberFormat);
    // Given text, Intl formats every digit, also past what a float can hold.
    return numberFormat.format(value as number);
  };
  const dates = (options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
    new Intl.DateTimeFormat(locale === "en" ? "en-GB" : locale, { ...options, timeZone: "UTC" });
  const month = dates({ month: "short", year: "numeric" });
  const day = dates({ dateStyle: "medium" });
  const moment = dates({ dateStyle: "medium", timeStyle: "short" });
  return {
    compact: (value, format) =>
      number(
        format === "percent" && value !== null && Math.abs(Number(value)) >= 0.005 ? Number(value).toFixed(3) : value,
        format,
        format !== "integer" || Math.abs(Number(value)) >= 100_000,
      ),
    exact: (value, format) => number(value, format, false),
    member(value, dimension) {
      if (value === null) return "(Blank)";
      const bin = dimensions[dimension]?.bin;
      if (bin && bin !== 1 && Number.isFinite(Number(value))) {
        return [Number(value), Number(value) + bin - Number(Number.isInteger(bin))]
          .map((end) => number(end, "decimal", false))
          .join("–");
      }
      const time = Date.parse(value);
      if (dimension === "month" && /^\d{4}-\d\d$/.test(value) && !Number.isNaN(time)) return month.format(time);
      if (dimension === "day" && /^\d{4}-\d\d-\d\d$/.test(value) && !Number.isNaN(time)) return day.format(time);
      return value;
    },
    moment: (isoTime) => `${moment.format(Date.parse(isoTime))} UTC`,
  };
}
