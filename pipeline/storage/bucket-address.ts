import { UsageError } from "../errors";

const SCHEME = /^([a-z][a-z0-9]+):\/\//i;

/** A folder in an S3 bucket or an Azure container. */
export interface Address {
  scheme: "s3" | "az";
  bucket: string;
  /** Empty, or with a slash at its end. */
  prefix: string;
  /** With a slash at its end. */
  url: string;
}

/** Whether a key could be a path on this machine that stays within its folder. */
export function isPlainKey(key: string): boolean {
  return key.split("/").every((part) => !/^\.{0,2}$|[\\\0]/.test(part));
}

/** Undefined for a path of this machine. */
export function addressOf(place: string): Address | undefined {
  const scheme = place.match(SCHEME)?.[1]?.toLowerCase();
  // As a folder's name, it would put the warehouse on a disk that no one looks at.
  if (!scheme && /^(s3|az):/i.test(place))
    throw new UsageError(`Write ${place.slice(0, 3)}// with two slashes.`);
  if (!scheme) return undefined;
  if (scheme !== "s3" && scheme !== "az")
    throw new UsageError(
      `Assay cannot open ${scheme}://. Give a folder, s3://bucket/prefix or az://container/prefix.`,
    );
  const [bucket = "", ...folders] = place.replace(SCHEME, "").replace(/\/+$/, "").split("/");
  // The address is not quoted, since a key may have been written into it.
  if (!/^[\w.-]+$/.test(bucket) || !folders.every(isPlainKey) || place.includes("?"))
    throw new UsageError(
      `Write the address as ${scheme}://name/prefix, and give keys in environment variables.`,
    );
  const prefix = folders.map((folder) => `${folder}/`).join("");
  return { scheme, bucket, prefix, url: `${scheme}://${bucket}/${prefix}` };
}
