import type { Report } from "../model/report";
import french from "./checks.fr.json" with { type: "json" };
import { translate } from "./localise";
import { type Language, language } from "./words";

/** Sentence shapes in the order that they are tried. `{}` stands for any text, and keeps its order. */
const SHAPES: Record<Language, Record<string, string>> = { en: {}, fr: french };

const NUMBER = /^(\d{1,3}(?:,\d{3})+|\d+(?:\.\d+)?(?=%))(%?)$/;

function patternOf(shape: string): RegExp {
  return new RegExp(`^${shape.replace(/[()+]/g, "\\$&").replaceAll("{}", "(.+?)")}$`);
}

/** What the build wrote in English of a check or a refused row, in the reader's language. The domain's own phrase comes first. */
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
