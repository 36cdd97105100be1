import { z } from "zod";
import { checkSchema } from "./check-schema";
import { name, oneOrMore } from "./names";

const history = z.strictObject({
  type: z.literal([1, 2]).describe("1 overwrites a changed row; 2 keeps every version."),
  key: oneOrMore(name),
  surrogate_key: name,
});

const reconciliation = z.strictObject({
  with: z.string().regex(/^(silver|gold)\.[a-z][a-z0-9_]*$/, "Write a table as silver.<name> or gold.<name>."),
  where: z.string().optional().describe("The rows of that table that this one is meant to cover."),
  rows: z
    .union([z.boolean(), name])
    .default(true)
    .describe("Whether the row counts are equal, or the column that counts them."),
  amounts: z.record(name, z.string()).default({}).describe("Column here -> the SQL whose sum there it must equal."),
});

const forecast = z.strictObject({
  date: name.describe("The column that puts a row in its month."),
  value: name.describe("The column that is summed for each month."),
  by: name.optional().describe("A column with one series for each of its values."),
  months: z.int().min(1).max(120).default(12).describe("How far ahead to forecast."),
});

/** The optional `<table>.yml` beside a model's SQL. */
export const modelSchema = z.strictObject({
  history: history.optional(),
  forecast: forecast.optional(),
  reconciles: reconciliation.optional(),
  checks: z.array(checkSchema).default([]),
});

export type ModelSpec = z.output<typeof modelSchema>;
export type History = z.output<typeof history>;
export type Forecast = z.output<typeof forecast>;
