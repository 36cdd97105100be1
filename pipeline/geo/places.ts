import type { Member } from "../../lib/model/manifest";
import type { Geography } from "../../lib/model/report";
import { fold } from "../../lib/text";
import { resolveCountry, spellingsOf } from "./countries";
import states from "./states.json" with { type: "json" };

/** Where a member lies on a map. Without a place, the map lists it as not placed. */
export function locate(value: string, geography: Geography): Pick<Member, "place" | "aliases"> {
  if (geography === "world") {
    const country = resolveCountry(value);
    return country ? { place: country.code, aliases: [...new Set(spellingsOf(country.code).map(fold))] } : {};
  }
  const state = Object.entries(states[geography]).find((spellings) => spellings.map(fold).includes(fold(value)));
  return state ? { place: state[0], aliases: state.map(fold) } : {};
}
