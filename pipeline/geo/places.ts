import type { Member } from "../../lib/model/manifest";
import type { Geography } from "../../lib/model/report";
import { fold } from "../../lib/text";
import { resolveCountry, spellingsOf } from "./countries";

/** Where a member lies on a map. Without a place, the map lists it as not placed. */
export function locate(value: string, geography: Geography): Pick<Member, "place" | "aliases"> {
  const country = geography === "world" ? resolveCountry(value) : undefined;
  return country ? { place: country.code, aliases: [...new Set(spellingsOf(country.code).map(fold))] } : {};
}
