import { z } from "zod";
import { field, name, oneOrMore } from "./names";

const bound = z.union([z.number(), z.string()]).optional();

export const checkSchema = z
  .strictObject({
    name: z.string().optional().describe("What the quality page calls the check."),
    severity: z.enum(["error", "warning"]).default("error").describe("An error stops the build."),
    not_null: oneOrMore(name).optional(),
    unique: oneOrMore(name).optional(),
    accepted_values: z
      .strictObject({ column: name, values: z.array(z.union([z.string(), z.number(), z.boolean()])).min(1) })
      .optional(),
    range: z.strictObject({ column: name, min: bound, max: bound }).optional(),
    relationship: z
      .strictObject({ column: name, to: field.describe("A column of a table in the same layer.") })
      .optional(),
    row_count: z.strictObject({ min: z.int().optional(), max: z.int().optional() }).optional(),
    null_rate: z.strictObject({ columns: oneOrMore(name), max: z.number().min(0).max(1) }).optional(),
    freshness: z.strictObject({ column: name, max_days: z.int().min(0) }).optional(),
    sql: z
      .string()
      .refine((sql) => /\bfrom\b/i.test(sql), "Write a whole SELECT … FROM … that returns the rows that are wrong.")
      .optional()
      .describe("A SELECT that returns the rows that are wrong."),
  })
  .refine(
    (check) => Object.keys(check).filter((key) => key !== "name" && key !== "severity").length === 1,
    "A check has exactly one of: not_null, unique, accepted_values, range, relationship, row_count, null_rate, freshness, sql.",
  );

/** A check, with the `file:line` that declares it. */
export type Check = z.output<typeof checkSchema> & { place: string };
