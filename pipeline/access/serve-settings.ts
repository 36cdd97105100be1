import { type ServeSettings, serveSchema } from "../domain/serve-schema";
import { parseYaml } from "../domain/yaml-file";
import { AssayError } from "../errors";
import { storageOf } from "../warehouse/warehouse";

export const SERVE_SETTINGS = "serve.yml";

const known = new Map<string, { text: string; settings: ServeSettings }>();

/**
 * Read for every request, so that a role which is taken away holds at once. A mistake in it stops
 * them all.
 */
export async function readServeSettings(out: string): Promise<ServeSettings> {
  const root = storageOf(out);
  const [file, text] = [
    root.describe(SERVE_SETTINGS),
    String((await root.read(SERVE_SETTINGS)) ?? ""),
  ];
  const last = known.get(file);
  if (last?.text === text) return last.settings;
  const settings = parseYaml(file, text, serveSchema).value;
  known.set(file, { text, settings });
  return settings;
}

export function secretIn(variable: string): string {
  const secret = process.env[variable];
  if (!secret)
    throw new AssayError(
      `${SERVE_SETTINGS} names the environment variable ${variable}, which is not set.`,
    );
  return secret;
}
