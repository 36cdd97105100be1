import type { Source } from "../domain/domain";
import { AssayError } from "../errors";
import type { SourceFile } from "./discover";
import { startsWith } from "./formats/bytes";
import { openDelimited } from "./formats/delimited";
import { openJson } from "./formats/json";
import { openParquet } from "./formats/parquet";
import type { HeaderScore, Sheet } from "./formats/sheet";
import { openSheet } from "./formats/workbook";
import type { Workbench } from "./raw-rows";

export function openFile(
  { local }: Workbench,
  file: SourceFile,
  source: Source,
  score: HeaderScore,
  encoding?: string,
): Promise<Sheet> {
  if (file.format === "workbook") return openSheet(file, score);
  if (file.format === "parquet") return openParquet(local, file);
  if (startsWith(file.path, 0x50, 0x4b, 3, 4))
    throw new AssayError(`${file.name} is a workbook or a ZIP archive. Give it its real extension, or unpack it.`);
  return file.format === "json" ? openJson(file, encoding, source, score) : openDelimited(file, encoding, score);
}

/** Names the file when its compression turns out to be broken, which can happen anywhere in it. */
export async function whileReading<T>(file: SourceFile, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!String((error as NodeJS.ErrnoException).code).startsWith("Z_")) throw error;
    throw new AssayError(
      `${file.name} is damaged or cut short (${(error as Error).message}). Copy or export it again.`,
    );
  }
}
