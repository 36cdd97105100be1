import fs from "node:fs";
import { pipeline, type Readable } from "node:stream";
import { createGunzip } from "node:zlib";

export function startsWith(file: string, ...bytes: number[]): boolean {
  const head = Buffer.alloc(bytes.length);
  const descriptor = fs.openSync(file, "r");
  try {
    fs.readSync(descriptor, head);
  } finally {
    fs.closeSync(descriptor);
  }
  return head.equals(Buffer.from(bytes));
}

export function isGzipped(file: string): boolean {
  return startsWith(file, 0x1f, 0x8b);
}

/** A file's bytes, unpacked if they are gzipped, whatever its name says. */
export function openBytes(file: string): Readable {
  const stream = fs.createReadStream(file, { highWaterMark: 1 << 18 });
  // A failure reaches the reader through the stream.
  return isGzipped(file) ? pipeline(stream, createGunzip({ chunkSize: 1 << 18 }), () => undefined) : stream;
}
