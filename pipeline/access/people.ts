// Those who have come in by single sign-on, as the provider last described them.
import { randomUUID } from "node:crypto";
import { type Records, recordsOf } from "./records";
import { type Claims, claimsFor, rightsOf } from "./roles";
import { readServeSettings } from "./serve-settings";
import { readUsers, type User } from "./users";

export interface Person {
  name: string;
  issuer: string;
  /** The provider's own id, which stays when a name is given to someone else. */
  subject: string;
  /** New after a removal, so that no earlier session or token comes back to life. */
  stamp: string;
  claims: Claims;
  signedInAt: number;
}

/** The provider does not say when it removes someone, so what it said holds only this long. */
const CLAIMS_MS = 30 * 86_400_000;

export function peopleOf(out: string): Records<Person> {
  return recordsOf(out, "people");
}

/** A local user, or one of the provider's who has a role, with their rights as they are now. */
export async function findUser(out: string, name: string): Promise<User | undefined> {
  const local = (await readUsers(out)).find((user) => user.name === name);
  if (local) return local;
  const [{ sso, roles }, person] = [await readServeSettings(out), await peopleOf(out).get(name)];
  if (!person || person.issuer !== sso?.issuer || !(Date.now() < person.signedInAt + CLAIMS_MS))
    return undefined;
  const rights = rightsOf(roles, person.claims);
  return rights && { name, password: `sso:${person.stamp}`, ...rights };
}

/**
 * Takes note of what the provider says of someone. Gives no user if they have no role, or no name
 * of their own.
 */
export async function admit(
  out: string,
  claims: Record<string, unknown> & { sub: string },
): Promise<{ name?: string; user?: User }> {
  const { sso, roles } = await readServeSettings(out);
  const name = claims[sso?.name_claim ?? ""];
  const isUnverified = sso?.name_claim === "email" && String(claims.email_verified) === "false";
  if (!sso || typeof name !== "string" || !name || isUnverified) return {};
  const people = peopleOf(out);
  const known = await people.get(name);
  const isAnother = known?.issuer === sso.issuer && known.subject !== claims.sub;
  if (isAnother || (await readUsers(out)).some((user) => user.name === name)) return { name };
  const stamp = known?.issuer === sso.issuer ? known.stamp : randomUUID();
  await people.put(name, {
    name,
    issuer: sso.issuer,
    subject: claims.sub,
    stamp,
    claims: claimsFor(roles, claims),
    signedInAt: Date.now(),
  });
  return { name, user: await findUser(out, name) };
}
