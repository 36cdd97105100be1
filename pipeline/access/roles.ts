import type { ServeSettings } from "../domain/serve-schema";
import type { User } from "./users";

/** Claim -> its values. */
export type Claims = Record<string, string[]>;
type Roles = ServeSettings["roles"];

const OWN_VALUE = /^([^=]+=)\{([^{}]+)\}$/;

/** A name with dots may also lead into an object, as in realm_access.roles. */
function valuesOf(claims: Record<string, unknown>, name: string): string[] {
  const nested = name.split(".").reduce<unknown>((inner, key) => Object(inner)[key], claims);
  const values = [Object.hasOwn(claims, name) ? claims[name] : nested].flat();
  return values
    .filter((value) => ["string", "number", "boolean"].includes(typeof value) && value !== "")
    .map(String);
}

/** Only those that a role reads are kept. */
export function claimsFor(roles: Roles, claims: Record<string, unknown>): Claims {
  const names = Object.values(roles).flatMap(({ when, where }) => [
    ...Object.keys(when),
    ...where.flatMap((filter) => filter.match(OWN_VALUE)?.[2] ?? []),
  ]);
  return Object.fromEntries(names.map((name) => [name, valuesOf(claims, name)]));
}

/**
 * By the first role that fits. Undefined without one, or where its rule needs a claim that the user
 * lacks.
 */
export function rightsOf(
  roles: Roles,
  claims: Claims,
): Pick<User, "reports" | "where"> | undefined {
  const own = (name: string): string[] =>
    Object.hasOwn(claims, name) ? (claims[name] as string[]) : [];
  const role = Object.values(roles).find(({ when }) =>
    Object.entries(when).every(([name, wanted]) =>
      own(name).some((value) => wanted.includes(value)),
    ),
  );
  const filters = role?.where.map((filter) => {
    const [, start, claim] = filter.match(OWN_VALUE) ?? [];
    return claim ? own(claim).map((value) => start + value) : [filter];
  });
  if (!role || !filters || filters.some((list) => list.length === 0)) return undefined;
  return { reports: role.reports ?? [], where: filters.flat() };
}
