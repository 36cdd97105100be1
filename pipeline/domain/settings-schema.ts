import { z } from "zod";
import { currency, dateOrder, decimalMark, encoding, isTimeZone, name, oneOrMore, variable } from "./names";

const reading = {
  load: z.enum(["merge", "replace"]).optional().describe("With replace, only each file's latest version counts."),
  date_order: dateOrder.optional().describe("How to read a date such as 01/02/24."),
  decimal_mark: decimalMark.optional().describe("How to read a number such as 1,234."),
  encoding: encoding.optional(),
  language: z
    .string()
    .regex(/^[a-z]{2,3}(-[A-Za-z]{2,4})?$/, "Give a language's code, such as pl.")
    .optional()
    .describe("The language of month names, where two languages would read them differently."),
  time_zone: z
    .string()
    .refine(isTimeZone, 'Give a zone such as Europe/Paris or UTC, or an offset such as "+02:00".')
    .optional()
    .describe("The zone in which points in time get their date. By default a database's own, and UTC for a topic."),
};

const kafka = z.strictObject({
  brokers: oneOrMore(z.string()).describe("host:port"),
  tls: z.boolean().optional(),
  sasl: z
    .strictObject({
      mechanism: z.enum(["plain", "scram-sha-256", "scram-sha-512"]),
      user: z.string(),
      password_env: variable.describe("The environment variable that holds the password."),
    })
    .optional(),
  schema_registry: z
    .strictObject({
      url: z
        .string()
        .regex(/^https?:\/\/[^@]+$/, "Give an address that starts with http:// or https://, with no password in it."),
      user: z.string().optional(),
      password_env: variable.optional().describe("The environment variable that holds the password."),
    })
    .optional()
    .describe("Where the schemas of Avro and JSON Schema messages are."),
});

const database = z.strictObject({
  url_env: variable.describe("The environment variable that holds a postgres:// or mysql:// URL."),
  table: z.string(),
  cursor: z
    .string()
    .optional()
    .describe("A column that rises with every new or changed row. Without it, any change has the whole table read."),
});

const source = z.strictObject({
  database: database.optional(),
  topic: z.string().optional().describe("A Kafka topic of JSON or Avro messages."),
  envelope: z.literal("debezium").optional().describe("The topic holds a table's changes, and not its rows."),
  file: oneOrMore(z.string()).optional().describe("File or sheet names, with * for any text."),
  columns: z.record(z.string(), z.string()).optional().describe("The domain's column -> its header in your files."),
  ...reading,
});

const goldExport = z.strictObject({
  url_env: variable.describe("The environment variable that holds a postgres:// or mysql:// URL."),
  tables: oneOrMore(name).describe("The gold tables to write there after each good build."),
});

/** What decides how a source's files become values. */
export type ReadingSettings = Pick<
  z.output<typeof source>,
  "columns" | "date_order" | "decimal_mark" | "encoding" | "language"
>;

/** The optional `assay.yml` in a data folder. */
export const settingsSchema = z.strictObject({
  currency: currency.optional(),
  kafka: kafka.optional(),
  export: goldExport.optional(),
  ...reading,
  thresholds: z.record(z.string(), z.number()).default({}),
  sources: z.record(z.string(), source).default({}),
});
