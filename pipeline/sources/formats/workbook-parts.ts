import { promisify } from "node:util";
import { SaxesParser } from "saxes";
import yauzl from "yauzl";
import { AssayError, messageOf } from "../../errors";
import { LIMITS, pastLimit } from "../limits";

export type Attributes = Record<string, string | undefined>;

/** Tags are given without their namespace prefix. */
export interface XmlListener {
  open?(tag: string, attributes: Attributes): void;
  /** `text` is what stood directly inside the tag. */
  close?(tag: string, text: string): void;
}

/** The XML parts of an XLSX archive. */
export interface WorkbookParts {
  /** Yields after each chunk, so that the caller can take what its listener gathered. A missing part is empty. */
  stream(part: string, listener: XmlListener): AsyncGenerator<void>;
  read(part: string, listener: XmlListener): Promise<void>;
  close(): void;
}

function withoutPrefix(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

async function listEntries(zip: yauzl.ZipFile, name: string): Promise<Map<string, yauzl.Entry>> {
  const entries = new Map<string, yauzl.Entry>();
  let bytes = 0;
  await new Promise((resolve, reject) => {
    zip.on("end", resolve).on("error", reject);
    zip.on("entry", (entry: yauzl.Entry) => {
      entries.set(entry.fileName.toLowerCase(), entry);
      // The reader refuses an entry that unpacks to more than it declares.
      bytes += entry.uncompressedSize;
      if (bytes > LIMITS.workbookBytes) reject(pastLimit(name, "workbookBytes"));
      else zip.readEntry();
    });
    zip.readEntry();
  });
  return entries;
}

function unreadable(name: string, error: unknown): AssayError {
  if (error instanceof AssayError) return error;
  return new AssayError(
    `${name} is not a readable workbook (${messageOf(error)}). Remove any password, and save it again as .xlsx.`,
  );
}

export async function openParts(file: string, name: string): Promise<WorkbookParts> {
  const open = promisify<string, yauzl.Options, yauzl.ZipFile>(yauzl.open);
  const zip = await open(file, { lazyEntries: true, autoClose: false }).catch((error: unknown) =>
    Promise.reject(unreadable(name, error)),
  );
  const entries = await listEntries(zip, name).catch((error: unknown) => {
    zip.close();
    throw unreadable(name, error);
  });

  async function* stream(part: string, listener: XmlListener): AsyncGenerator<void> {
    const entry = entries.get(part.toLowerCase());
    if (!entry) return;
    const parser = new SaxesParser();
    let text = "";
    let depth = 0;
    let sinceTag = 0;
    const append = (more: string): void => {
      text += more;
    };
    parser.on("text", append);
    parser.on("cdata", append);
    parser.on("opentag", (tag) => {
      if (++depth > LIMITS.nesting) throw pastLimit(name, "nesting");
      text = "";
      sinceTag = 0;
      listener.open?.(withoutPrefix(tag.name), tag.attributes as Attributes);
    });
    parser.on("closetag", (tag) => {
      depth--;
      listener.close?.(withoutPrefix(tag.name), text);
    });
    try {
      const bytes = await promisify<yauzl.Entry, NodeJS.ReadableStream>(zip.openReadStream.bind(zip))(entry);
      const decoder = new TextDecoder();
      for await (const chunk of bytes as AsyncIterable<Buffer>) {
        sinceTag += chunk.length;
        parser.write(decoder.decode(chunk, { stream: true }));
        if (sinceTag > LIMITS.lineBytes) throw pastLimit(name, "lineBytes");
        yield;
      }
      parser.close();
    } catch (error) {
      throw unreadable(name, error);
    }
  }

  return {
    stream,
    async read(part, listener) {
      for await (const _ of stream(part, listener));
    },
    close: () => zip.close(),
  };
}
