import { z } from "zod";
import { currency } from "./names";

const reading = {
  load: z.enum(["merge", "replace"]).optional().describe("With replace, only each file's latest version counts."),
};

/** The optional `assay.yml` in a data folder. */
export const settingsSchema = z.strictObject({
  currency: currency.optional(),
  ...reading,
  thresholds: z.record(z.string(), z.number()).default({}),
  sources: z.record(z.string(), z.strictObject(reading)).default({}),
});
