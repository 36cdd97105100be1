import type { Report } from "../model/report";
import french from "./checks.fr.json" with { type: "json" };
import { translate } from "./localise";
import frenchReading from "./reading.fr.json" with { type: "json" };
import { type Language, language } from "./words";

/**
 * Sentence shapes in the order that they are tried. `{}` stands for any text and `{n}` for a count;
 * both keep their order.
 */
const SHAPES: Record<Language, Record<string, string>> = {
  en: {},
  fr: { ...frenchReading, ...french },
};

const NUMBER = /^(\d{1,3}(?:,\d{3})+|\d+(?:\.\d+)?(?=%))(%?)$/;

function patternOf(shape: string): RegExp {
  const escaped = shape.replace(/[()+]/g, "\\$&");
  return new RegExp(`^${escaped.replaceAll("{}", "(.+?)").replaceAll("{n}", "([0-9,]+)")}$`);
}

/**
 * What the build wrote in English of a check, a file or a refused row, in the reader's language.
 * The domain's own phrase comes first.
 */
export function retell(english: string, report: Pick<Report, "translations"> = {}): string {
  const own = translate(report, english);
  if (own !== english) return own;
  const [, number, percent] = english.match(NUMBER) ?? [];
  if (number && language() !== "en")
    return Number(number.replaceAll(",", "")).toLocaleString(language()) + (percent && "\u00a0%");
  for (const [shape, translated] of Object.entries(SHAPES[language()])) {
    const parts = english.match(patternOf(shape))?.slice(1);
    if (parts) return translated.replaceAll("{}", () => retell(parts.shift() as string));
  }
  return english;
}
