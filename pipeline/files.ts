import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { AssayError } from "./errors";

/** A short hash of any JSON value. */
export function fingerprint(...values: unknown[]): string {
  return createHash("sha256").update(JSON.stringify(values)).digest("hex").slice(0, 16);
}

export function hashBytes(bytes: string | Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex").slice(0, 16);
}

export async function hashFile(file: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of fs.createReadStream(file, { highWaterMark: 1 << 20 })) hash.update(chunk);
  return hash.digest("hex").slice(0, 16);
}

export function readJson<T>(file: string): T | undefined {
  try {
    return JSON.parse(fs.readFileSync(file, "utf8")) as T;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    if (error instanceof SyntaxError)
      throw new AssayError(`${file} is damaged: ${error.message}. Bring it back from a backup.`);
    throw error;
  }
}

/** Waits until a file is on the disk, so that a commit never points to data that a power cut could lose. */
export function flush(file: string): void {
  const descriptor = fs.openSync(file, "r+");
  try {
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Readers see the old file or the whole new one. */
export function replaceFile(file: string, create: (temporary: string) => void): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  const temporary = path.join(path.dirname(file), `.${path.basename(file)}.${process.pid}.tmp`);
  try {
    create(temporary);
    flush(temporary);
    fs.renameSync(temporary, file);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

/** Leaves a file that already has this content untouched, so that caches stay valid. */
export function writeAtomically(file: string, content: string | Uint8Array): void {
  if (fs.existsSync(file) && fs.readFileSync(file).equals(Buffer.from(content))) return;
  replaceFile(file, (temporary) => fs.writeFileSync(temporary, content));
}

export function listFolder(folder: string): string[] {
  return fs.existsSync(folder) ? fs.readdirSync(folder).sort() : [];
}

/** Every file below a folder, as relative paths with forward slashes. */
export function listFiles(folder: string): string[] {
  return listFolder(folder).flatMap((name) => {
    const stats = fs.statSync(path.join(folder, name), { throwIfNoEntry: false });
    if (stats?.isDirectory()) return listFiles(path.join(folder, name)).map((file) => `${name}/${file}`);
    return stats ? [name] : [];
  });
}

export function remove(target: string): void {
  fs.rmSync(target, { recursive: true, force: true });
}
