import type { YamlPath } from "../domain/yaml-file";

/** Something that `init` decided, in one line, and where to decide otherwise. */
export interface Guess {
  text: string;
  /** It could well be wrong, and would then change a figure. */
  isDoubtful?: boolean;
  /** The line that holds it: a key of a YAML file, or the start of the line of SQL that names a column. */
  at?: { file: string; path: YamlPath } | { file: string; column: string };
  /** What to do instead, where no line holds it yet. */
  cure?: string;
}

export function atSource(source: string, ...path: string[]): Guess["at"] {
  return { file: "domain.yml", path: ["sources", source, ...path] };
}

export function atReport(...path: string[]): Guess["at"] {
  return { file: "report.yml", path };
}
