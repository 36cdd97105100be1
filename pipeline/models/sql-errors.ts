import { AssayError, messageOf } from "../errors";

const NOT_THE_SQL = /^(IO Error|Out of Memory)|No space left/;

/** Runs a domain's own SQL, and names its file and line if the engine refuses it. */
export async function blame<T>(place: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const message = messageOf(error);
    if (error instanceof AssayError || NOT_THE_SQL.test(message)) throw error;
    const line = /:\d+$/.test(place) ? undefined : message.match(/(?:^LINE|[;(] ?line) (\d+)/m)?.[1];
    throw new AssayError(`${place}${line ? `:${line}` : ""}: ${message.split(/\n+LINE \d+:/)[0]}`);
  }
}
