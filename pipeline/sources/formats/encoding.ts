import { isAscii, isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { AssayError } from "../../errors";
import type { SourceFile } from "../discover";
import { LIMITS, pastLimit } from "../limits";
import { openBytes } from "./bytes";

export interface TextTraits {
  encoding: string;
  /** No empty line and one kind of line end, so the engine numbers the rows as a spreadsheet does. */
  isRegular: boolean;
}

const UTF8_SEQUENCE = /[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\x82][\x80-\xbf]|^\xef\xbb\xbf/;
// Bytes that Windows-1252 lacks, the é of Mac Roman, or whole words of high bytes as in Cyrillic.
const NOT_WESTERN = /[\x81\x8d\x8f\x90\x9d]|[a-z]\x8e|[\x80-\xff]{5}/;

function unicodeOf(head: Buffer): string | undefined {
  const hex = head.subarray(0, 4).toString("hex");
  if (hex === "fffe0000" || hex === "0000feff") return "utf-32";
  if (hex.startsWith("fffe") || /^..00..00$/.test(hex)) return "utf-16le";
  if (hex.startsWith("feff") || /^00..00..$/.test(hex)) return "utf-16be";
  return undefined;
}

/** Where a chunk can be cut without splitting a UTF-8 character or a line end. */
function safeCut(bytes: Buffer): number {
  let cut = bytes.length - 1;
  while (cut > 0 && bytes.length - cut < 4 && ((bytes[cut] as number) & 0xc0) === 0x80) cut--;
  return cut;
}

/** One pass over the whole file, since a single accent on the last line decides the encoding. */
export async function inspectText(
  file: SourceFile,
  declared: string | undefined,
  hasLines: boolean,
): Promise<TextTraits> {
  const traits = { isValid: true, hasSequences: false, isWestern: true, isRegular: true, example: "" };
  let carried: Buffer = Buffer.alloc(0);
  let lineBytes = 0;
  let isFirst = true;

  function look(bytes: Buffer): void {
    if (isAscii(bytes)) return;
    const text = bytes.toString("latin1");
    traits.hasSequences ||= UTF8_SEQUENCE.test(text);
    traits.isWestern &&= !NOT_WESTERN.test(text);
    if (isUtf8(bytes)) return;
    traits.isValid = false;
    traits.example ||= bytes.toString("utf8").match(/\p{L}{0,15}\uFFFD[\p{L}\uFFFD]{0,15}/u)?.[0] ?? "";
  }

  for await (const chunk of openBytes(file.path) as AsyncIterable<Buffer>) {
    const unicode = isFirst && unicodeOf(chunk);
    if (unicode) return { encoding: unicode, isRegular: false };
    if (isFirst && chunk.subarray(0, 64).includes(0)) {
      throw new AssayError(
        `${file.name} is not a text file: byte ${chunk.indexOf(0) + 1} is NUL. If it is a workbook, save it as .xlsx or .csv; otherwise export it again.`,
      );
    }
    isFirst = false;
    const bytes = Buffer.concat([carried, chunk]);
    const lastBreak = Math.max(chunk.lastIndexOf(0x0a), chunk.lastIndexOf(0x0d));
    lineBytes = lastBreak < 0 ? lineBytes + chunk.length : chunk.length - lastBreak;
    if (hasLines && lineBytes > LIMITS.lineBytes) throw pastLimit(file.name, "lineBytes");
    const hasReturns = bytes.includes(0x0d);
    traits.isRegular &&=
      !bytes.includes("\n\n") && !(hasReturns && (bytes.includes("\n\r") || !bytes.includes("\r\n")));
    const cut = safeCut(bytes);
    look(bytes.subarray(0, cut));
    carried = bytes.subarray(cut);
  }
  look(carried);

  // Valid UTF-8 does not happen by accident, so one setting can serve a folder of mixed files.
  if (traits.isValid) return { encoding: "utf-8", isRegular: traits.isRegular };
  if (declared && !/^utf-?8$/i.test(declared)) return { encoding: declared, isRegular: false };
  if (!declared && !traits.hasSequences && traits.isWestern) return { encoding: "windows-1252", isRegular: false };
  throw new AssayError(
    `${file.name} is ${declared ? "not UTF-8" : "neither UTF-8 nor Windows-1252"} throughout, for example in "${traits.example}". ` +
      'Save it as UTF-8, or set "encoding" in assay.yml, such as windows-1250.',
  );
}

/** The file's text without a byte-order mark. */
export async function* decode(file: SourceFile, encoding: string): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encoding as iconv.Encoding);
  for await (const chunk of openBytes(file.path)) yield decoder.write(chunk);
  yield decoder.end() ?? "";
}
