import { checksumOf } from "../files";

const BLANK = "00000000";
const CHECKSUM = /(?<="assayChecksum":")[0-9a-f]{8}(?=")/;

/**
 * Spread it into JSON that is to carry its own checksum. It has two keys, so that no one damaged
 * byte can hide it.
 */
export const SEAL = { assaySealed: true, assayChecksum: BLANK };

export function sealed(text: string): string {
  return text.replace(CHECKSUM, checksumOf(text));
}

/** A text from before there were seals counts as unbroken. */
export function isSealBroken(text: string): boolean {
  if (!/"assay(Sealed|Checksum)":/.test(text)) return false;
  return text.match(CHECKSUM)?.[0] !== checksumOf(text.replace(CHECKSUM, BLANK));
}

export function sealedJson(value: object): string {
  return sealed(JSON.stringify({ ...SEAL, ...value }));
}

/** Undefined for a file that is absent or damaged. */
export function unsealJson<T extends object>(content: Buffer | undefined): T | undefined {
  const text = String(content);
  if (isSealBroken(text)) return undefined;
  try {
    const { assaySealed: _, assayChecksum: __, ...value } = JSON.parse(text);
    return value;
  } catch {
    return undefined;
  }
}
