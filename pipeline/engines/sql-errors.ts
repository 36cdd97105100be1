import { AssayError, messageOf, nearMiss } from "../errors";

const NOT_THE_SQL = /^(IO Error|Out of Memory)|No space left/;

/** For a qualified name, DuckDB offers no column, or one that is not the nearest. Its list may hold our own work columns. */
function withSuggestion(message: string, columns: string[]): string {
  const [said, name = ""] = message.match(/^.*does not have a column named "(.+)"/) ?? [];
  const meant = nearMiss(
    name,
    columns.filter((column) => column !== name),
  );
  return said && meant
    ? `${said.replace("Values list", "Table")}. Did you mean "${meant}"?`
    : message.replace(/,? "(\w+\.)?_cell_\w+"/g, "").replace("bindings:,", "bindings:");
}

/** Runs a domain's own SQL, and names its file and line if the engine refuses it. `columns` are those that it can read. */
export async function atSqlPlace<T>(place: string, work: () => Promise<T>, columns: string[] = []): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const message = messageOf(error);
    if (error instanceof AssayError || NOT_THE_SQL.test(message)) throw error;
    const line = /:\d+$/.test(place) ? undefined : message.match(/(?:^LINE|[;(] ?line) (\d+)/m)?.[1];
    throw new AssayError(
      `${place}${line ? `:${line}` : ""}: ${withSuggestion(message, columns).split(/\n+LINE \d+:/)[0]}`,
    );
  }
}
