import { Tokenizer, TokenParser, TokenType } from "@streamparser/json";
import { type Source, storedColumns } from "../../domain/domain";
import { AssayError, messageOf } from "../../errors";
import type { SourceFile } from "../discover";
import { LIMITS, pastLimit } from "../limits";
import { decode, inspectText } from "./encoding";
import { isObject, type JsonObject, parseExactly, recordReader } from "./json-records";
import { type HeaderScore, type Line, type Sheet, typedNumber } from "./sheet";

const DEPTH_CHANGE: Partial<Record<TokenType, number>> = {
  [TokenType.LEFT_BRACE]: 1,
  [TokenType.LEFT_BRACKET]: 1,
  [TokenType.RIGHT_BRACE]: -1,
  [TokenType.RIGHT_BRACKET]: -1,
};

class ExactTokenizer extends Tokenizer {
  // Kept as text: a float would lose the digits of long ids and amounts.
  protected override parseNumber(text: string): number {
    return typedNumber(text) as unknown as number;
  }
}

async function* jsonLines(file: SourceFile, chunks: AsyncIterable<string>, header: string[]): AsyncGenerator<Line[]> {
  const toLine = recordReader(header, file.name);
  let row = 0;
  let rest = "";
  const read = (text: string): Line | [] => {
    row++;
    if (text.length > LIMITS.lineBytes) throw pastLimit(`${file.name}, line ${row}`, "lineBytes");
    try {
      return text.trim() ? toLine(row, parseExactly(text, `${file.name}, line ${row}`)) : [];
    } catch (error) {
      if (error instanceof SyntaxError) return { row, cells: [], error: "not valid JSON" };
      throw error;
    }
  };
  for await (const chunk of chunks) {
    const texts = (rest + chunk).split(/\r?\n|\r(?=[^\n])/);
    rest = texts.pop() ?? "";
    if (rest.length > LIMITS.lineBytes) throw pastLimit(`${file.name}, line ${row + texts.length + 1}`, "lineBytes");
    yield texts.flatMap(read);
  }
  yield [read(rest)].flat();
}

/**
 * Reads `[{…}]`, `{"data": [{…}]}`, `{"id": {…}}` and, for a source of two columns, `{"id": "value"}` or
 * `{"name": {"id": "value"}}`. Each record is let go once it is read, so size costs no memory.
 */
async function* jsonDocument(
  file: SourceFile,
  chunks: AsyncIterable<string>,
  header: string[],
  source: Source,
  score: HeaderScore,
): AsyncGenerator<Line[]> {
  const toLine = recordReader(header, file.name);
  const key = source.key[0] as string;
  const others = storedColumns(source).filter(({ name }) => name !== key);
  const valueColumn = others.length === 1 ? others[0]?.name : undefined;
  const tokenizer = new ExactTokenizer();
  const parser = new TokenParser();
  let batch: Line[] = [];
  let row = 0;
  let depth = 0;
  let sinceRecord = 0;

  /** `name` is undefined for an item of a list. */
  function recordOf(value: unknown, name: string | undefined, isTopLevel: boolean): unknown {
    const matched = isObject(value) ? score(Object.keys(value)) : 0;
    if (name === undefined) return isTopLevel || matched > 0 ? value : undefined;
    if (isObject(value)) {
      if (!isTopLevel || matched === 0) return undefined;
      return score([key, ...Object.keys(value)]) > matched ? { [key]: name, ...value } : value;
    }
    const isPair = valueColumn && !Array.isArray(value) && (/^\d/.test(name) || score([name]) === 0);
    return isPair ? { [key]: name, [valueColumn]: value } : undefined;
  }

  tokenizer.onToken = (token) => {
    depth += DEPTH_CHANGE[token.token] ?? 0;
    if (depth > LIMITS.nesting) throw pastLimit(`${file.name}, record ${row + 1}`, "nesting");
    parser.write(token);
  };
  parser.onValue = ({ value, key: name, parent, stack }) => {
    if (stack.length === 0 || stack.length > 2) return;
    const isInList = Array.isArray(parent);
    const isInsideRecord = stack.length === 2 && Array.isArray(stack[1]?.value);
    const record = isInsideRecord
      ? undefined
      : recordOf(value, isInList ? undefined : String(name), stack.length === 1);
    if (record === undefined) return;
    batch.push(toLine(++row, record));
    sinceRecord = 0;
    if (isInList) parent.length = 0;
    else delete (parent as JsonObject)[name as string];
  };

  try {
    for await (const chunk of chunks) {
      sinceRecord += chunk.length;
      tokenizer.write(chunk);
      if (sinceRecord > LIMITS.lineBytes) throw pastLimit(`${file.name}, record ${row + 1}`, "lineBytes");
      yield batch;
      batch = [];
    }
    if (!parser.isEnded) throw new Error("it ends too early");
  } catch (error) {
    if (error instanceof AssayError) throw error;
    throw new AssayError(`${file.name} is not valid JSON after record ${row}: ${messageOf(error)}. Export it again.`);
  }
}

/** A `.json` file often holds one object on each line, and a `.jsonl` file sometimes an array. */
async function hasObjectPerLine(
  chunks: AsyncIterable<string>,
  score: HeaderScore,
  isSoNamed: boolean,
): Promise<boolean> {
  for await (const head of chunks) {
    const [first = "", second = ""] = head
      .split(/[\r\n]+/)
      .map((line) => line.trim())
      .filter(Boolean);
    if (isSoNamed) return !first.startsWith("[");
    try {
      const record: unknown = JSON.parse(first);
      return isObject(record) && (second !== "" || score(Object.keys(record)) > 1);
    } catch {
      return false;
    }
  }
  return false;
}

export async function openJson(
  file: SourceFile,
  declaredEncoding: string | undefined,
  source: Source,
  score: HeaderScore,
): Promise<Sheet> {
  const { encoding } = await inspectText(file, declaredEncoding, false);
  const header: string[] = [];
  const asLines = await hasObjectPerLine(decode(file, encoding), score, /\.(jsonl|ndjson)(\.gz)?$/i.test(file.name));
  return {
    header,
    detected: [asLines ? "JSON Lines" : "JSON"],
    hasTypedCells: true,
    lines: () =>
      asLines
        ? jsonLines(file, decode(file, encoding), header)
        : jsonDocument(file, decode(file, encoding), header, source, score),
  };
}
