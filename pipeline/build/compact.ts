import { entry } from "../../lib/collections";
import { type BuildContext, stemFor, store } from "./context";

const SMALL_ROWS = 100_000;
const FILES_JOINED = 32;

/** Joins a table's small files once it has many. Each load adds one, and every later build would have to open it. */
export async function compact(context: BuildContext, name: string): Promise<void> {
  const { engine, draft } = context;
  const table = entry(draft.tables, name);
  const small = table.files.filter(({ rows }) => rows < SMALL_ROWS).slice(0, FILES_JOINED);
  if (small.length < FILES_JOINED) return;
  await engine.attach("work.small", { columns: table.columns, files: small });
  // Without the hint, Spark would write a file for each core.
  const joined = await engine.write("SELECT /*+ COALESCE(1) */ * FROM work.small", stemFor(context, name));
  await store(context, name, {
    ...table,
    files: [...joined.files, ...table.files.filter((file) => !small.includes(file))],
  });
}
