import { createHash, randomBytes } from "node:crypto";
import { readUsers, type User } from "../access/users";

export const SESSION_MS = 12 * 3_600_000;

/** Sessions live in memory, so a restart signs everyone out. */
export interface Sessions {
  open(user: User): string;
  /** The user as the file has them now: removal, a new password or a new rule holds from the next request. */
  userOf(token: string | undefined): Promise<User | undefined>;
  close(token: string | undefined): void;
}

function digest(token: string | undefined): string {
  return createHash("sha256")
    .update(token ?? "")
    .digest("hex");
}

export function createSessions(out: string): Sessions {
  const sessions = new Map<string, Pick<User, "name" | "password"> & { expires: number }>();
  return {
    open({ name, password }) {
      for (const [key, { expires }] of sessions) if (expires <= Date.now()) sessions.delete(key);
      const token = randomBytes(32).toString("base64url");
      sessions.set(digest(token), { name, password, expires: Date.now() + SESSION_MS });
      return token;
    },
    async userOf(token) {
      const session = sessions.get(digest(token));
      if (!session || session.expires <= Date.now()) return undefined;
      return (await readUsers(out)).find(
        ({ name, password }) => name === session.name && password === session.password,
      );
    },
    close: (token) => sessions.delete(digest(token)),
  };
}
