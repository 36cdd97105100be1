import fs from "node:fs";
import path from "node:path";
import { slug } from "../../lib/text";
import type { Domain, Source } from "../domain/domain";
import { AssayError } from "../errors";
import { listFolder } from "../files";

export interface SourceFile {
  name: string;
  path: string;
}

export function discover(domain: Domain, folder: string): Map<Source, SourceFile[]> {
  if (!fs.existsSync(folder)) throw new AssayError(`The data folder ${folder} does not exist.`);
  const names = listFolder(folder);
  return new Map(
    domain.sources.map((source) => {
      const files = names.filter((name) => [source.name, ...source.files].some((stem) => slug(name) === `${stem}_csv`));
      if (files.length === 0 && !source.optional) {
        throw new AssayError(
          `No file for "${source.name}" in ${folder}. Expected ${source.name}.csv. Found: ${names.join(", ") || "nothing"}.`,
        );
      }
      return [source, files.map((name) => ({ name, path: path.join(folder, name) }))];
    }),
  );
}
