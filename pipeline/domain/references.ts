// Which tables some SQL reads. One that is missed would leave a model or a check stale.

export interface Reference {
  /** `silver.<table>` or `gold.<table>`. */
  table: string;
  offset: number;
  /** Otherwise it may be a column of a table whose alias is such a word, as `"timeline"."day"`. */
  isSurelyTable: boolean;
}

const LEXEMES = new RegExp(
  [
    /"(?:[^"]|"")*"/,
    /--.*/,
    /\/\*[\s\S]*?\*\//,
    /\b[eE]'(?:[^'\\]|\\[\s\S]|'')*'/,
    /'(?:[^']|'')*'/,
    /\$(\w*)\$[\s\S]*?\$\1\$/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "g",
);

const QUALIFIED_NAME = /\b(silver|gold|timeline)"?\s*\.\s*"?(\w+)/gi;

/** Matches at `lastIndex` alone, so that a long list of values is not searched once for each. */
const AFTER_QUERY_CALL = /(?<=\bquery(?:_table)?\s*\(\s*(?:\[\s*(?:'[^']*'\s*,\s*)*)?)/iy;

/** Whether DuckDB reads the string that starts here as a query, or as the name of a table. */
function isReadAsSql(sql: string, offset: number): boolean {
  AFTER_QUERY_CALL.lastIndex = offset;
  return AFTER_QUERY_CALL.test(sql);
}

/** Comments, strings and names of several words become filler, so that offsets stay true. */
export function codeOnly(sql: string): string {
  return sql.replace(LEXEMES, (text: string, _tag: string | undefined, offset: number) => {
    if (/^"\w+"$/.test(text)) return text;
    const isComment = /^[-/]/.test(text);
    if (!isComment && isReadAsSql(sql, offset)) return text;
    return text.replace(/./g, isComment ? " " : "?");
  });
}

export function referencesIn(sql: string): Reference[] {
  const code = codeOnly(sql);
  return [...code.matchAll(QUALIFIED_NAME)].map(({ 0: text, 1: schema, 2: name, index }) => ({
    table: `${schema}.${name}`.toLowerCase().replace(/^timeline\./, "gold."),
    offset: index,
    isSurelyTable: /^\w+\.\S/.test(text) && code[index - 1] !== ".",
  }));
}
