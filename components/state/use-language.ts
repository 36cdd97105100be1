import { useSyncExternalStore } from "react";
import { LANGUAGES, type Language, setLanguage } from "../../lib/words/words";
import { readStored, writeStored } from "./storage";

const KEY = "assay.language";

let isChosen = false;

function choose(): true {
  if (isChosen) return true;
  const wanted = [readStored<string>(KEY), ...navigator.languages.map((tag) => tag.slice(0, 2))];
  const language = (wanted.find((candidate) => candidate !== undefined && Object.hasOwn(LANGUAGES, candidate)) ??
    "en") as Language;
  setLanguage(language);
  document.documentElement.lang = language;
  isChosen = true;
  return true;
}

/** False while the exported HTML is taken over: until then no words may be drawn, since it holds none. */
export function useLanguage(): boolean {
  return useSyncExternalStore(
    () => () => undefined,
    choose,
    () => false,
  );
}

export function switchLanguage(language: Language): void {
  writeStored(KEY, language);
  location.reload();
}
