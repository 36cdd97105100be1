import { z } from "zod";

export const name = z
  .string()
  .regex(/^[a-z][a-z0-9_]*$/, "Use lower-case letters, digits and underscores, starting with a letter.");

export const field = z.string().regex(/^[a-z][a-z0-9_]*\.[a-z][a-z0-9_]*$/, "Write a column as table.column.");

export const currency = z.string().regex(/^[A-Z]{3}$/, "Use a three-letter ISO 4217 code, such as EUR.");

/** One item or a list of them. */
export function oneOrMore<T extends z.ZodType<string>>(item: T): z.ZodType<string[], string | string[]> {
  return z.union([item, z.array(item).min(1)]).transform((value) => [value].flat()) as unknown as z.ZodType<
    string[],
    string | string[]
  >;
}
