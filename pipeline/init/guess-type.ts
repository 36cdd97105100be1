import { sum } from "../../lib/collections";
import type { Geography } from "../../lib/model/report";
import { identifier, literalList } from "../../lib/sql-text";
import type { ColumnType } from "../domain/domain-schema";
import { type Engine, firstRow } from "../engines/engine";
import { locate } from "../geo/places";
import { FALSE_SPELLINGS, TRUE_SPELLINGS } from "../sources/values/cells";
import { dateSql } from "../sources/values/dates";
import { CURRENCY, numberPattern } from "../sources/values/numbers";
import { isLike } from "../sources/values/patterns";

export interface Guess {
  type: ColumnType;
  map?: Geography;
  /** For money: the sign or code that its amounts carry. */
  currencyMark?: string;
  /** For a number: it is a share, where 0.25 is 25%. */
  isShare?: boolean;
  /** Why a person should look at this guess. */
  doubt?: string;
}

/** Matches whole words of a name, so that `rate` is not found in `corporate_sales`. */
export const word = (choices: string): RegExp => new RegExp(`(^|_)(${choices})s?(_|$)`);

export const SECRET_HEADERS = word("password|passwd|cvv|cvc|card_number|ssn");
export const PERSONAL = word(
  "address|adresse|street|phone|telephone|mobile|birth|birthday|dob|iban|chronic|diagnosis|disease|disability|religion|ethnicity",
);
const ID = /(^|_)(id|no|nr|num|key|code|ref|sku|zip|postcode|prefix|uuid)$|^(id|code|zip|numero)_|._number$/;
const MONEY = word(
  "amount|amt|price|cost|revenue|sale|profit|total|value|fee|tax|balance|salary|income|spend|freight|payment|budget|montant|prix|solde|withdrawal|debit|credit|paid|charge|gross|wage|rent|donation|turnover|expense",
);
const NOT_MONEY = word("count|qty|quantity|unit(?!_(price|cost))|rate|percent|pct|ratio|share|installment|sequential");
const SHARE = word("rate|ratio|share|percent|percentage|pct|discount|margin|taux|remise");
const DATE = word("date|day|time|timestamp|at|on|jour|datum");
const COUNTRY = word("country|countrie|nation|pays|land");

/** A few stray values do not change a column's type; the build sets them aside. */
const MOST = 0.95;
const SPELLINGS_TRIED = 2000;
const MOST_LABELS = 200;

async function guessPlace(engine: Engine, name: string): Promise<Geography | undefined> {
  const values = await engine.rows(`SELECT v, n FROM work.spellings ORDER BY n DESC LIMIT 400`);
  const total = sum(values.map(({ n }) => Number(n)));
  const share = (geography: Geography): number =>
    sum(values.map(({ v, n }) => (locate(v as string, geography).place ? Number(n) : 0))) / total;
  if (COUNTRY.test(name)) return share("world") >= 0.5 ? "world" : undefined;
  // Two letters spell a country and a state alike, so the header must back a map of codes.
  const isSpeltOut = values.some(({ v }) => (v as string).length > 3);
  const states: Geography[] = word("state|estado|uf").test(name) ? ["usa", "brazil"] : [];
  return [...states, ...(isSpeltOut && values.length > 2 ? ["world" as const] : [])].find((one) => share(one) >= 0.9);
}

/** Goes by a column's commonest values, read with the build's own parsers, and then by its name. */
export async function guessType(
  engine: Engine,
  table: string,
  name: string,
  { filled, distinct, formatMark }: { filled: number; distinct: number; formatMark?: string },
): Promise<Guess> {
  if (filled === 0) return { type: "text", doubt: "is empty" };
  await engine.hold(
    "work.spellings",
    `SELECT ${identifier(name)} AS v, count(*) AS n FROM ${table} WHERE ${identifier(name)} IS NOT NULL GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT ${SPELLINGS_TRIED}`,
  );
  const isDate = (["dmy", "mdy"] as const).map((order) => `${dateSql("v", { type: "date" }, { order })} IS NOT NULL`);
  const tests = {
    number: `${isLike("v", numberPattern("."))} OR ${isLike("v", numberPattern(","))}`,
    digits: isLike("v", String.raw`-?\d+`),
    codeLike: isLike("v", String.raw`0\d+|\d{13,}`),
    cents: isLike("v", String.raw`.*\d[.,]\d\d`),
    percent: isLike("v", String.raw`-?\d+([.,]\d+)? ?%`),
    fraction: isLike("v", String.raw`-?(0?[.,]\d+|0|1([.,]0+)?)`),
    date: isDate.join(" OR "),
    clock: "regex_contains(v, '[0-9]:[0-9]') AND NOT regex_contains(v, '00:00:00')",
    yesNo: `lower(v) IN (${literalList([...TRUE_SPELLINGS, ...FALSE_SPELLINGS])})`,
    email: isLike("v", String.raw`[^@ ]+@[^@ ]+\.[^@ ]+`),
  };
  const shares = Object.entries(tests).map(
    ([key, test]) => `sum(CASE WHEN ${test} THEN n ELSE 0 END) / sum(n) AS "${key}"`,
  );
  const row = await firstRow(
    engine,
    `SELECT ${shares.join(", ")}, max(regexp_extract(v, '${CURRENCY}')) AS mark FROM work.spellings`,
  );
  const share = (key: keyof typeof tests): number => Number(row[key]);

  if (share("email") > 0.5) return { type: "email" };
  if (share("percent") > 0.5 && share("percent") + share("number") >= MOST) return { type: "number", isShare: true };
  if (share("date") >= MOST && (share("number") < MOST || DATE.test(name)))
    return { type: share("clock") > 0 ? "timestamp" : "date" };
  if (share("number") >= MOST) {
    if (ID.test(name) || share("codeLike") > 0) return { type: "id" };
    if (share("yesNo") === 1 && /^(is|has)_|active|flag/.test(name)) return { type: "boolean" };
    const currencyMark = row.mark || formatMark;
    if (currencyMark) return { type: "money", currencyMark };
    if (SHARE.test(name) && share("fraction") >= share("number") && share("digits") < share("number"))
      return { type: "number", isShare: true };
    if (MONEY.test(name) && !NOT_MONEY.test(name)) return { type: "money", doubt: "is taken for money by its name" };
    // A rate that is whole so far will not stay so.
    if (share("digits") >= share("number")) return { type: SHARE.test(name) ? "number" : "integer" };
    return {
      type: "number",
      doubt: share("cents") > 0.5 ? "is taken for a plain number, and may be money" : undefined,
    };
  }
  if (share("yesNo") === 1 && distinct > 1) return { type: "boolean" };
  const map = await guessPlace(engine, name);
  if (map) return { type: map === "world" ? "country" : "id", map };
  if (ID.test(name)) return { type: "id" };
  const type = distinct <= MOST_LABELS && (distinct <= 0.6 * filled || distinct <= 5) ? "label" : "text";
  const partly = share("number") > 0.5 ? "numbers" : share("date") > 0.5 ? "dates" : undefined;
  return { type, doubt: partly && `holds mostly ${partly}, but too much else to be read as such` };
}
