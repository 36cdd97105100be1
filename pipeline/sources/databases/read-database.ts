import { setTimeout as sleep } from "node:timers/promises";
import type { DatabaseSettings } from "../../domain/settings";
import { AssayError, messageOf } from "../../errors";
import { fingerprint } from "../../files";
import { type Delivery, type Reader, readingOf } from "../arrival";
import type { Connection } from "./connection";
import { readTable } from "./read-table";

const ATTEMPTS = 3;
const CONNECTION_LOST =
  /ECONNRESET|EPIPE|ETIMEDOUT|PROTOCOL_CONNECTION_LOST|Connection (terminated|lost)|terminating connection|was killed|not queryable|closed state/i;

async function connect(url: string, variable: string): Promise<Connection> {
  if (/^postgres(ql)?:\/\//.test(url)) return (await import("./postgres")).connectPostgres(url);
  if (/^(mysql|mariadb):\/\//.test(url)) return (await import("./mysql")).connectMysql(url);
  throw new AssayError(`${variable} must hold a URL that starts with postgres:// or mysql://.`);
}

/** A driver's message without the URL or its password, wherever it may have quoted them. */
function withoutSecrets(error: unknown, url: string): string {
  const password = url.match(/^\w+:\/\/[^:/]*:(.+)@/)?.[1];
  const message = messageOf(error) || String((error as NodeJS.ErrnoException).code);
  const decoded = password && new URLSearchParams(`p=${password}`).get("p");
  return [url, password, decoded].reduce<string>(
    (text, secret) => (secret ? text.replaceAll(secret, "***") : text),
    message,
  );
}

/** A read that breaks off adds nothing to bronze, so it can simply start again. */
export async function readDatabase(reader: Reader, database: DatabaseSettings): Promise<Delivery> {
  const { settings, source } = reader;
  const url = process.env[database.url_env];
  if (!url)
    throw new AssayError(
      `The environment variable ${database.url_env} is not set. It must hold the connection URL for "${source.name}".`,
    );
  const origin = {
    file: `table ${database.table}`,
    reading: fingerprint(readingOf(settings, source), database.cursor),
  };
  const notices: string[] = [];
  for (let attempt = 1; ; attempt++) {
    let connection: Connection | undefined;
    try {
      connection = await connect(url, database.url_env);
      return { arrival: await readTable(reader, connection, database, origin), notices };
    } catch (error) {
      if (error instanceof AssayError) throw error;
      const message = withoutSecrets(error, url);
      if (attempt === ATTEMPTS || !CONNECTION_LOST.test(message)) {
        throw new AssayError(
          `Could not read ${origin.file} from the database in ${database.url_env}: ${message}. Nothing was loaded; check the server and the URL, then build again.`,
        );
      }
      notices.push(`The connection dropped while reading ${origin.file}; it was read again from the start.`);
      await sleep(500 * attempt);
    } finally {
      await connection?.close().catch(() => undefined);
    }
  }
}
