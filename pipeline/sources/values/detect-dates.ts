import { type Engine, firstRow } from "../../engines/engine";
import type { Convention, DateOrder } from "./conventions";
import { isNumericDate, NUMERIC_DATE, numericDateSql } from "./dates";
import { gather, type Inquiry } from "./inquiry";
import { part } from "./patterns";
import { decide, type Evidence } from "./verdict";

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

export async function detectDates({ engine, column, sheet, settings, place, notes }: Inquiry): Promise<Convention> {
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
