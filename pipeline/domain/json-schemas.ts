import { z } from "zod";
import { mapValues } from "../../lib/collections";
import { domainSchema } from "./domain-schema";
import { modelSchema } from "./model-schema";
import { reportSchema } from "./report-schema";
import { serveSchema } from "./serve-schema";
import { settingsSchema } from "./settings-schema";

const SCHEMAS = {
  domain: domainSchema,
  report: reportSchema,
  model: modelSchema,
  assay: settingsSchema,
  serve: serveSchema,
};

/** `schemas/<kind>.json` for each kind of YAML file, made from the rules that the build itself applies. */
export function schemaFiles(): Record<string, string> {
  return Object.fromEntries(
    Object.entries<z.ZodType>(SCHEMAS).map(([kind, schema]) => [
      `schemas/${kind}.json`,
      JSON.stringify(z.toJSONSchema(schema, { io: "input", target: "draft-7" }), null, 2),
    ]),
  );
}

function schemaOf(file: string): string | undefined {
  if (/^(silver|gold)\/.*\.yml$/.test(file)) return "../schemas/model.json";
  return /^(domain|report)\.yml$/.test(file) ? `schemas/${file.replace("yml", "json")}` : undefined;
}

/** A domain's files, with the schemas beside them and the comment that points an editor to each. */
export function withSchemas(files: Record<string, string>): Record<string, string> {
  const pointed = mapValues(files, (text, file) =>
    schemaOf(file) ? `# yaml-language-server: $schema=${schemaOf(file)}\n${text}` : text,
  );
  return { ...pointed, ...schemaFiles() };
}
