import fs from "node:fs";
import { nearMiss } from "../../../lib/near-miss";
import { AssayError, messageOf, suggest } from "../../errors";

/** A URL's option is wrong. The message follows the name of the variable that holds the URL. */
export class UrlError extends AssayError {}

/**
 * A URL without its TLS options, and those. One that is not known is refused, since ignoring it
 * could mean plain text.
 */
export function splitTlsOptions(
  url: string,
  known: string[],
): { rest: string; options: Record<string, string> } {
  const [address = "", ...query] = url.split("?");
  const others = new URLSearchParams();
  const options: Record<string, string> = {};
  for (const [name, value] of new URLSearchParams(query.join("?"))) {
    const isAboutTls =
      /ssl|tls|cert|encrypt/i.test(name) || (name.length > 5 && nearMiss(name, known));
    if (known.includes(name)) options[name] = value;
    else if (isAboutTls)
      throw new UrlError(`has the unknown option "${name}".${suggest(name.toLowerCase(), known)}`);
    else others.append(name, value);
  }
  return { rest: others.size > 0 ? `${address}?${others}` : address, options };
}

export function oneOf<Choice extends string>(
  name: string,
  value: string,
  choices: readonly Choice[],
): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  throw new UrlError(
    `has ${name}=${value}, which is not known. Choose from: ${choices.join(", ")}.`,
  );
}

/** The text of the file that an option names. */
export function fileOption(name: string, file: string | undefined): string | undefined {
  try {
    return file ? fs.readFileSync(file, "utf8") : undefined;
  } catch (error) {
    throw new UrlError(`has a ${name} that cannot be read: ${messageOf(error)}.`);
  }
}

export const TLS_VERSIONS = ["TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3"] as const;
