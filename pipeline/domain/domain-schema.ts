import { z } from "zod";
import { checkSchema } from "./check-schema";
import { currency, dateOrder, decimalMark, encoding, name, oneOrMore } from "./names";

export const COLUMN_TYPES = [
  "id",
  "text",
  "label",
  "email",
  "country",
  "money",
  "number",
  "integer",
  "date",
  "timestamp",
  "boolean",
  "secret",
] as const;
export type ColumnType = (typeof COLUMN_TYPES)[number];

const columnDetails = z.strictObject({
  type: z.enum(COLUMN_TYPES),
  description: z.string().optional().describe("What the column holds, for the reader."),
  aliases: z.array(z.string()).default([]).describe("Other headers that this column goes by."),
  required: z
    .boolean()
    .optional()
    .describe("Whether every file must have the column. Key columns must, unless this is false."),
  default: z.union([z.string(), z.number()]).optional().describe("SQL for the value of an empty cell."),
  values: z
    .record(z.string(), z.string())
    .optional()
    .describe("For a label or a country: source code -> the name to show."),
  pad: z.int().min(1).optional().describe("For an id: the width to restore leading zeros to."),
  format: z.enum(["yymmdd", "mm/yyyy"]).optional().describe("For a date: a form that cannot be detected."),
  date_order: dateOrder.optional().describe("For a date: how to read a file whose own values do not say."),
  decimal_mark: decimalMark.optional().describe("For a number: how to read a file whose own values do not say."),
  sign: name
    .optional()
    .describe("For money: the column that marks each amount as a credit or a debit, which is negative."),
  private: z
    .boolean()
    .optional()
    .describe("No column of this name reaches the site or the SQL API. E-mail is always private."),
});

const column = z.union([z.enum(COLUMN_TYPES).transform((type) => columnDetails.parse({ type })), columnDetails]);

const statement = z.strictObject({
  date: name,
  credit: name.describe("The column for money in."),
  debit: name.describe("The column for money out, as a positive amount."),
  account: name.optional(),
  balance: name.optional().describe("The column for the balance after each row."),
  details: name.optional(),
  fees: name.optional(),
});

const source = z.strictObject({
  description: z.string().optional().describe("What a row of the source stands for, for the reader."),
  files: z
    .array(z.string())
    .default([])
    .describe("Other names that the source's files, sheets or folders start with. * is any file with its header."),
  encoding: encoding.optional().describe("For its files that are not Unicode, unless assay.yml gives one."),
  file: oneOrMore(z.string())
    .optional()
    .describe("Its exact file or sheet names, with * for any text, unless assay.yml gives some."),
  load: z
    .enum(["merge", "replace"])
    .optional()
    .describe("With replace, only each file's latest version counts, unless assay.yml says otherwise."),
  files_overlap: z
    .boolean()
    .optional()
    .describe("With false, equal rows that have no key count once in each file that has them."),
  statement: statement.optional().describe("Reads account statements, in any layout, into these columns."),
  optional: z.boolean().default(false),
  optional_with: z
    .array(z.string())
    .default([])
    .describe("The source is optional when a file of one of these names is there."),
  key: oneOrMore(name).describe("The columns that identify a row."),
  columns: z.record(name, column),
  require_one_of: z.array(name).optional().describe("A file must have at least one of these columns."),
  quarantine: z.record(z.string(), z.string()).default({}).describe("Reason -> the SQL condition that refuses a row."),
  checks: z.array(checkSchema).default([]),
});

export const domainSchema = z.strictObject({
  title: z.string(),
  description: z.string().default(""),
  currency: currency.default("EUR"),
  thresholds: z
    .record(name, z.number())
    .default({})
    .describe("Numbers that SQL reads as {{ name }} and assay.yml can change."),
  sample: z.record(name, z.int()).default({}).describe("Sizes that the sample's SQL reads as {{ name }}."),
  sources: z.record(name, source),
});

export type SourceSpec = z.output<typeof source>;
export type ColumnSpec = z.output<typeof columnDetails>;
export type StatementSpec = z.output<typeof statement>;
