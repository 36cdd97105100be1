import french from "./fr.json" with { type: "json" };

export const LANGUAGES = { en: "English", fr: "Français" } as const;
export type Language = keyof typeof LANGUAGES;

const DICTIONARIES: Record<Language, Record<string, string>> = { en: {}, fr: french };

let current: Language = "en";

export function language(): Language {
  return current;
}

/** Set once, before anything is drawn. It is the reader's own, and never part of a link. */
export function setLanguage(chosen: Language): void {
  current = chosen;
}

/** A phrase in the reader's language. The English is its key; `{name}` stands for a value. */
export function t(english: string, values: Record<string, string | number> = {}): string {
  const dictionary = DICTIONARIES[current];
  const phrase = Object.hasOwn(dictionary, english) ? (dictionary[english] as string) : english;
  return phrase.replace(/\{(\w+)\}/g, (whole, name: string) => String(values[name] ?? whole));
}
