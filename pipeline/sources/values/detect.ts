import { mapValues, unique } from "../../../lib/collections";
import { identifier, literal } from "../../../lib/sql-text";
import type { Source, SourceColumn } from "../../domain/domain";
import { countRows, type Engine, firstRow } from "../../engines/engine";
import { AssayError } from "../../errors";
import type { Sheet } from "../formats/sheet";
import type { Layout } from "../header";
import type { SourceSettings } from "../settings";
import { nullableSql, tidySql } from "./cells";
import type { Convention, Conventions, DateOrder } from "./conventions";
import { isNumericDate, NUMERIC_DATE, numericDateSql, PLAIN_DATE } from "./dates";
import { CURRENCY, MACHINE_NUMBER, numberPattern, numberSql, PERCENT_SIGN, PLAIN_NUMBER } from "./numbers";
import { isLike, part, removed } from "./patterns";
import { decide, type Evidence } from "./verdict";

export interface Reading {
  source: Source;
  sheet: Sheet;
  layout: Layout;
  file: string;
  settings: SourceSettings;
  currency: string;
}

/** One column, whose distinct cleaned values are in `work.spellings`. */
interface Inquiry extends Reading {
  engine: Engine;
  column: SourceColumn;
  position: number;
  place: string;
  notes: string[];
}

const MOST_DECIMALS = 4;

async function gather<Key extends string>(
  engine: Engine,
  conditions: Record<Key, string>,
): Promise<Record<Key, Evidence>> {
  const tests = Object.entries<string>(conditions);
  const list = tests.map(([key]) => {
    const only = `FILTER (WHERE ${identifier(key)})`;
    return `sum(n) ${only} AS "${key} count", arg_min(v, first_row) ${only} AS "${key} example", min(first_row) ${only} AS "${key} row"`;
  });
  const row = await firstRow(
    engine,
    `SELECT ${list.join(", ")} FROM (SELECT *, ${tests.map(([key, test]) => `${test} AS ${identifier(key)}`).join(", ")} FROM work.spellings)`,
  );
  return mapValues(conditions, (_, key) => ({
    count: Number(row[`${key} count`]),
    example: row[`${key} example`] ?? "",
    row: Number(row[`${key} row`]),
  })) as Record<Key, Evidence>;
}

function symbolOf(mark: string): string {
  if (!/^[A-Z]{3}$/.test(mark))
    return mark.replace(/^(US|R)(?=\$)|\.$/, (prefix) => (prefix === "R" ? prefix : "")).replace(/^Rs$/, "₹");
  const parts = new Intl.NumberFormat("en", {
    style: "currency",
    currency: mark,
    currencyDisplay: "narrowSymbol",
  }).formatToParts(0);
  return parts.find(({ type }) => type === "currency")?.value ?? mark;
}

/** A currency is marked in a cell's text, or by its format in a workbook. */
async function checkCurrency(
  { engine, place, currency, notes, sheet, position }: Inquiry,
  isNumber?: string,
): Promise<void> {
  const written = isNumber
    ? await engine.rows(
        `SELECT regexp_extract(v, ${literal(CURRENCY)}) AS mark, min(v) AS example FROM work.spellings WHERE ${isNumber} GROUP BY 1 HAVING mark <> '' ORDER BY 1`,
      )
    : [];
  const rows = [
    ...written,
    ...[...(sheet.currencyMarks?.[position] ?? [])].map((mark) => ({ mark, example: `${mark}1.00` })),
  ];
  const symbols = unique(rows.map(({ mark }) => symbolOf(mark as string)));
  if (symbols.length > 1) {
    throw new AssayError(
      `${place}: ${rows.map(({ example }) => `"${example}"`).join(" and ")} are in different currencies, which cannot be added up. Convert them to one.`,
    );
  }
  if (symbols[0] && symbols[0] !== symbolOf(currency))
    notes.push(`amounts are marked ${rows[0]?.mark} but shown in ${currency}: set "currency" in assay.yml`);
}

/** Takes the signs off, so that what is left is judged as any number is. False if there are none. */
async function stripPercents({ engine, column, notes }: Inquiry): Promise<boolean> {
  if (column.type !== "number") return false;
  if ((await countRows(engine, `work.spellings WHERE regex_contains(v, '[0-9]${PERCENT_SIGN}')`)) === 0) return false;
  await engine.hold("work.spellings", `SELECT * REPLACE (${removed("v", PERCENT_SIGN)} AS v) FROM work.spellings`);
  notes.push(`${column.name} has percentages, read as shares of 1`);
  return true;
}

async function detectNumbers(inquiry: Inquiry): Promise<Convention> {
  const { engine, column, sheet, settings, place, notes } = inquiry;
  const hasPercents = (await stripPercents(inquiry)) || undefined;
  const [withPoint, withComma] = [isLike("v", numberPattern(".")), isLike("v", numberPattern(","))];
  // A typed cell says nothing about the text around it.
  const isText = sheet.hasTypedCells ? `NOT ${isLike("v", MACHINE_NUMBER)}` : "true";
  const { ambiguous, ...settling } = await gather(engine, {
    ".": `${withPoint} AND NOT ${withComma} AND ${isText}`,
    ",": `${withComma} AND NOT ${withPoint}`,
    ambiguous: `${withPoint} AND ${withComma} AND regex_contains(v, '[0-9][.,][0-9]')`,
  });
  const meanings = { ".": "a decimal point", ",": "a decimal comma" };
  const isTyped = sheet.typedColumns?.includes(inquiry.position);
  const decimal = isTyped
    ? "."
    : decide({ place, settling, ambiguous, meanings, settingKey: "decimal_mark", setting: settings.decimal_mark });
  if (decimal === "," || ambiguous.count > 0) notes.push(`${column.name} has ${meanings[decimal]}`);
  const convention: Convention = { decimal, hasTypedCells: sheet.hasTypedCells, hasPercents };
  if (column.type !== "money") return convention;

  await checkCurrency(inquiry, `(${withPoint} OR ${withComma})`);
  // Six places, so that the noise of a float, as in 0.30000000000000004, does not count.
  const places = `length(rtrim(split_part(CAST(${numberSql("v", "DECIMAL(28,6)", convention)} AS VARCHAR), '.', 2), '0'))`;
  const scale = Number((await firstRow(engine, `SELECT max(${places}) AS scale FROM work.spellings`)).scale);
  if (scale > MOST_DECIMALS) notes.push(`${column.name} is rounded to ${MOST_DECIMALS} decimals`);
  return { ...convention, scale: scale > 2 ? Math.min(scale, MOST_DECIMALS) : undefined };
}

/** `24-03-15` is valid both ways, but years vary less than days do. */
async function mayStartWithYear(engine: Engine): Promise<boolean> {
  const [first, last] = [1, 3].map((group) => part("v", NUMERIC_DATE, group));
  const { verdict } = await firstRow(
    engine,
    `SELECT bool_and(length(${last}) = 2 AND length(${first}) = 2 AND ${numericDateSql("v", "ymd")} IS NOT NULL)
       AND (count(DISTINCT ${first}) < count(DISTINCT ${last}) AND max(CAST(${last} AS INTEGER)) - min(CAST(${last} AS INTEGER)) > 6
         OR bool_or(${numericDateSql("v", "dmy")} IS NULL AND ${numericDateSql("v", "mdy")} IS NULL)) AS verdict
     FROM work.spellings WHERE ${isNumericDate("v")}`,
  );
  return verdict === "true";
}

async function detectDates({ engine, column, sheet, settings, place, notes }: Inquiry): Promise<Convention> {
  const [dayFirst, monthFirst] = [numericDateSql("v", "dmy"), numericDateSql("v", "mdy")];
  const { all, ambiguous, ...settling } = await gather(engine, {
    all: isNumericDate("v"),
    dmy: `"all" AND ${dayFirst} IS NOT NULL AND ${monthFirst} IS NULL`,
    mdy: `"all" AND ${monthFirst} IS NOT NULL AND ${dayFirst} IS NULL`,
    ambiguous: `"all" AND ${dayFirst} <> ${monthFirst}`,
  });
  const meanings = { dmy: "the day first", mdy: "the month first", ymd: "the year first" };
  const question = { place, meanings, settingKey: "date_order", setting: settings.date_order };
  const none: Evidence = { count: 0, example: "", row: 0 };
  const isYearInDoubt = all.count > 0 && (settings.date_order === "ymd" || (await mayStartWithYear(engine)));
  const order: DateOrder = isYearInDoubt
    ? decide({ ...question, settling: { ymd: none, dmy: none, mdy: none }, ambiguous: all })
    : decide({ ...question, settling: { ...settling, ymd: none }, ambiguous });
  if (all.count > 0) notes.push(`${column.name} has ${meanings[order]}`);
  return { order, epoch: sheet.epoch };
}

function refuseRoundedIds({ place }: Inquiry, example: string): never {
  throw new AssayError(
    `${place}: "${example}" is an id that a spreadsheet turned into a rounded number, so its last digits are lost. Export the column as text.`,
  );
}

/** The SQL test for a cell that needs a closer look, by column type. */
function suspicion({ name, type }: SourceColumn): string | undefined {
  const cell = identifier(name);
  if (type === "id") return `contains(${cell}, '+') AND ${isLike(cell, String.raw` *\d(?:[.,]\d+)?[eE]\+\d+ *`)}`;
  if (type === "date" || type === "timestamp") return `NOT ${isLike(cell, PLAIN_DATE)}`;
  return ["money", "number", "integer"].includes(type) ? `NOT ${isLike(cell, PLAIN_NUMBER)}` : undefined;
}

/** Decides each column's convention from all its values in `work.raw`. Plain columns cost one quick test. */
export async function detectConventions(
  engine: Engine,
  reading: Reading,
): Promise<{ conventions: Conventions; notes: string[] }> {
  const { source, layout, sheet, file } = reading;
  const examined = source.columns.filter((column) => layout.includes(column.name) && suspicion(column));
  const tests = examined.map(
    (column) =>
      `, any_value(${identifier(column.name)}) FILTER (WHERE ${suspicion(column)}) AS ${identifier(column.name)}`,
  );
  const suspects = await firstRow(engine, `SELECT count(*) AS _count${tests.join("")} FROM work.raw`);
  const conventions: Conventions = {};
  const notes: string[] = [];
  for (const column of examined) {
    const example = suspects[column.name];
    const position = layout.indexOf(column.name);
    const inquiry = {
      ...reading,
      engine,
      column,
      position,
      notes,
      place: `${file}, column "${sheet.header[position]?.trim()}"`,
    };
    if (example === null || example === undefined) {
      if (column.type === "money") await checkCurrency(inquiry);
      continue;
    }
    if (column.type === "id") {
      if (sheet.mustGoOn) continue;
      refuseRoundedIds(inquiry, example);
    }
    // Plain values all say the same, so each kind of them is looked at once, under its first example.
    const cell = identifier(column.name);
    const counted = `SELECT arg_min(${cell}, _row) AS cell, count(*) AS n, min(_row) AS first_row FROM work.raw WHERE _error IS NULL
      GROUP BY CASE WHEN ${suspicion(column)} THEN ${cell} WHEN contains(${cell}, '.') THEN '0.0' WHEN ${cell} IS NOT NULL THEN '0' END`;
    await engine.hold(
      "work.spellings",
      `SELECT ${nullableSql("tidy", column.type)} AS v, n, first_row FROM (SELECT *, ${tidySql("cell")} AS tidy FROM (${counted}))`,
    );
    const detect = column.type === "date" || column.type === "timestamp" ? detectDates : detectNumbers;
    conventions[column.name] = await detect(inquiry).catch((error: unknown): Convention => {
      if (!sheet.mustGoOn || !(error instanceof AssayError)) throw error;
      return { isUnsettled: true, order: "ymd" };
    });
  }
  await engine.release("work.spellings");
  return { conventions, notes: unique(notes) };
}
