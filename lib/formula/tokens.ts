/** Where something is in a formula's text. */
export interface Place {
  at: number;
  end: number;
}

/** A formula is refused. The message says what works in its place. */
export class FormulaError extends Error {
  constructor(
    message: string,
    readonly place: Place,
  ) {
    super(message);
  }
}

const PATTERNS = {
  space: /\s+/y,
  comment: /(?:\/\/|--).*|\/\*[\s\S]*?\*\//y,
  number: /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy,
  text: /"(?:[^"]|"")*"/y,
  quoted: /'(?:[^']|'')*'/y,
  bracketed: /\[(?:[^\]]|\]\])*\]/y,
  word: /[\p{L}_][\p{L}\p{N}_.]*/uy,
  sign: /&&|\|\||==|<>|<=|>=|\/(?!\*)|[-+*^&=<>(){},]/y,
  stray: /\/\*|!=|[\s\S]/uy,
};

export interface Token extends Place {
  kind: keyof typeof PATTERNS | "end";
  text: string;
}

/**
 * Every piece of a text, whatever it holds, so that the editor can colour one that is half written.
 */
export function tokenise(formula: string): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; at < formula.length; at = tokens.at(-1)?.end ?? formula.length) {
    for (const [kind, pattern] of Object.entries(PATTERNS)) {
      pattern.lastIndex = at;
      const [text] = pattern.exec(formula) ?? [];
      if (text === undefined) continue;
      tokens.push({ kind: kind as Token["kind"], text, at, end: at + text.length });
      break;
    }
  }
  return tokens;
}

/** The content of a text, a quoted name or a name in brackets. */
export function unwrapped({ text }: Token): string {
  const closing = text.slice(-1);
  return text.slice(1, -1).replaceAll(closing + closing, closing);
}

/** For `filter` and `map`. A column is written after its table, and a measure on its own. */
export function isMeasureToken({ kind }: Token, index: number, all: Token[]): boolean {
  return kind === "bracketed" && !["word", "quoted"].includes(all[index - 1]?.kind ?? "");
}

/** A message with the line that it is about, and a mark under the place. */
export function showPlace(formula: string, { message, place }: FormulaError): string {
  const lines = formula.slice(0, place.at).split("\n");
  const column = lines.at(-1)?.length ?? 0;
  const start = Math.max(0, column - 60);
  const shown = (formula.split("\n")[lines.length - 1] ?? "")
    .slice(start, column + 60)
    .replaceAll("\t", " ");
  const marks = "^".repeat(
    Math.max(1, Math.min(place.end - place.at, shown.length - column + start)),
  );
  const where = formula.includes("\n")
    ? `line ${lines.length}, column ${column + 1}`
    : `column ${column + 1}`;
  return `At ${where} of the formula: ${message}\n  ${shown}\n  ${" ".repeat(column - start)}${marks}`;
}
