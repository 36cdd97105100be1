// A data folder in a bucket is copied to this machine, and then read like any other.
import path from "node:path";
import { AssayError } from "../errors";
import { listFiles } from "../files";
import { isIgnored } from "../reading/containers/file-names";
import { OWN_FOLDER_MARKS } from "../reading/containers/folder";
import { type Address, addressOf, isPlainKey } from "../storage/bucket-address";
import { connectTo } from "./connection";
import type { Entry } from "./driver";

/** The objects that reading a folder would look at. An output folder may well lie among them. */
export async function dataFilesAt(address: Address): Promise<Entry[]> {
  const entries = await connectTo(address).cache.list("");
  const own = OWN_FOLDER_MARKS.flatMap((mark) =>
    entries
      .filter(({ key }) => key.endsWith(`/${mark}`))
      .map(({ key }) => key.slice(0, -mark.length)),
  );
  const folders = new Set(entries.map(({ key }) => path.posix.dirname(key)));
  return entries.filter(({ key, bytes }) => {
    const isFolder = key === "" || key.endsWith("/") || (bytes === 0 && folders.has(key));
    const isHidden = isPlainKey(key) && key.split("/").some(isIgnored);
    return !isFolder && !isHidden && !own.some((folder) => key.startsWith(folder));
  });
}

/** An address with nothing below it may be that of one file. */
async function copyOneFile(address: Address): Promise<string> {
  const name = path.posix.basename(address.prefix);
  if (name) {
    const { cache } = connectTo(addressOf(address.url.slice(0, -name.length - 1)) as Address);
    await cache.refresh(name);
    if (cache.has(name)) return path.join(cache.files, name);
  }
  throw new AssayError(`${address.url} holds no files. Pass --data the prefix that holds yours.`);
}

/** Fetches only what is new or has changed. Gives the local folder. */
async function copyData(address: Address): Promise<string> {
  const { cache } = connectTo(address);
  const keys = (await dataFilesAt(address)).map(({ key }) => key);
  if (keys.length === 0) return copyOneFile(address);
  await Promise.all(keys.filter((key) => isPlainKey(key) && !cache.has(key)).map(cache.refresh));
  // Such as a name with "//" in it, or two that differ only in case on a disk that ignores it.
  const copied = new Set(listFiles(cache.files).map((name) => name.normalize()));
  const lacking = keys.find((key) => !copied.has(key.normalize()));
  if (lacking)
    throw new AssayError(
      `${address.url}${lacking} was deleted just now, or its name cannot be that of a file here. Try again, or rename it.`,
    );
  return cache.files;
}

/** Runs work on a data folder of this machine: the given one, or a copy of a bucket's. */
export async function withDataFolder<T>(
  data: string,
  work: (folder: string) => Promise<T>,
): Promise<T> {
  const address = addressOf(data);
  if (!address) return work(data);
  const folder = await copyData(address);
  try {
    return await work(folder);
  } catch (error) {
    if (error instanceof AssayError)
      error.message = error.message.replaceAll(folder, address.url.slice(0, -1));
    throw error;
  }
}
