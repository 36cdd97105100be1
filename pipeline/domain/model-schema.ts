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

const variant = {
  features: z.array(name).min(1).max(128).describe("Numbers are binned; anything else is a category."),
  trees: z.int().min(1).max(2000).default(200),
};

const classifier = z.strictObject({
  id: name,
  label: name.describe("A boolean column; null where the truth is unknown."),
  date: name.describe("Splits the forward-in-time test."),
  ...variant,
  tune: z
    .boolean()
    .default(false)
    .describe("Leaves out features and trees that do harm on a time split inside the training period."),
  baseline: z.strictObject(variant).optional().describe("A simpler model that is measured beside it."),
  negative_weight: z
    .union([z.number(), z.string()])
    .default(1)
    .describe("How many real rows each labelled negative stands for."),
  seed: z.int().default(1),
  source: name.optional().describe("The source whose layout assay score expects."),
});

const column = z.strictObject(
  { description: z.string().describe("What the column holds, for the reader.") },
  {
    error: ({ code }) => (code === "invalid_type" ? "Write it as { description: What the column holds. }." : undefined),
  },
);

const within = z.union([z.literal(true), name]);

/** The optional `<table>.yml` beside a model's SQL. */
export const modelSchema = z.strictObject({
  description: z.string().optional().describe("What a row of the table stands for, for the reader."),
  columns: z.record(name, column).optional().describe("Any of the model's columns, each with its description."),
  history: history.optional(),
  forecast: forecast.optional(),
  classifier: classifier.optional(),
  reconciles: reconciliation.optional(),
  safe: z
    .union([within, z.record(name, within)])
    .optional()
    .describe(
      "What a limited user may see: true, or the column within which a value was computed. For all columns, or by column.",
    ),
  checks: z.array(checkSchema).default([]),
});

export type ModelSpec = z.output<typeof modelSchema>;
export type History = z.output<typeof history>;
export type Forecast = z.output<typeof forecast>;
export type Classifier = z.output<typeof classifier>;
