import { z } from "zod";
import { MONTHS, WEEKDAYS } from "../../lib/calendar-parts";
import { FORMATS, GEOGRAPHIES, SLICER_TYPES } from "../../lib/model/report";
import { kindOf, VISUAL_TYPES } from "../../lib/visuals/all-kinds";
import { field, name, oneOrMore } from "./names";

export const MEASURE_KINDS = [
  "sum",
  "count",
  "distinct",
  "avg",
  "min",
  "max",
  "median",
  "last",
  "ratio",
  "formula",
] as const;

const measure = z
  .strictObject({
    label: z.string().optional(),
    description: z.string().default("").describe("What the figure means, for the reader."),
    format: z.enum(FORMATS).optional(),
    better: z.enum(["higher", "lower"]).optional().describe("Which direction of change is good news."),
    sum: field.optional(),
    count: z.union([field, name]).optional().describe("A fact's rows, or a column's values that are not null."),
    distinct: field.optional(),
    avg: field.optional(),
    min: field.optional(),
    max: field.optional(),
    median: field.optional(),
    last: field.optional().describe("The column's sum on the latest date of the period, as for a balance."),
    ratio: z
      .tuple([z.string(), z.string()], "Name two measures, as in [sales, orders].")
      .optional()
      .describe("One measure divided by another."),
    formula: z
      .string("Put the formula in single quotes, or on the lines after a |.")
      .optional()
      .describe("A formula in DAX, such as '[sales] - [costs]'."),
    fact: name
      .optional()
      .describe("For a column of a joined table: the fact whose rows choose which of its rows count."),
  })
  .refine(
    (spec) => MEASURE_KINDS.filter((kind) => kind in spec).length === 1,
    `A measure has exactly one of: ${MEASURE_KINDS.join(", ")}.`,
  );

const parameter = z
  .strictObject({
    label: z.string().optional(),
    description: z.string().default(""),
    format: z.enum(FORMATS).default("decimal"),
    min: z.number(),
    max: z.number(),
    step: z.number().positive(),
    default: z.number(),
  })
  .refine((spec) => spec.min <= spec.default && spec.default <= spec.max, "The default must lie from min to max.");

const ownMap = z
  .strictObject({
    shapes: z.string().optional().describe("A GeoJSON or TopoJSON file in the domain's folder."),
    key: z.string().optional().describe("The property of a shape that holds its member. Defaults to the shape's id."),
    latitude: field.optional(),
    longitude: field.optional(),
  })
  .refine(
    ({ shapes, latitude, longitude }) => (shapes ? !latitude && !longitude : latitude && longitude),
    "A map has either shapes, or a latitude and a longitude.",
  );

const dimension = z.strictObject({
  label: z.string().optional(),
  column: oneOrMore(field).describe("With several, each fact uses the first that it reaches."),
  map: z.union([z.enum(GEOGRAPHIES), ownMap]).optional(),
  names: z.record(z.string(), z.string()).optional().describe("Member -> what the reader sees."),
  blank: z.string().optional().describe("What the reader sees for the blank member."),
  capitalize: z
    .enum(["first", "words"])
    .optional()
    .describe("Shows members with a capital, for the first word or each."),
  order: z.array(z.string()).optional().describe("Members in their natural order."),
  bin: z.number().positive().optional().describe("Groups a numeric column into bins of this width."),
});

/** The keys of a type's own, beside those that all types take. */
export function keysOfType(type: string): Record<string, z.ZodType> {
  return kindOf({ type }).keys?.(z, name) ?? {};
}

const commonKeys = {
  id: name.optional().describe("Names the visual's options in a link. Defaults to its type."),
  type: z.enum(VISUAL_TYPES),
  title: z.string().default(""),
  measures: oneOrMore(name).default([]),
  by: oneOrMore(name).default([]),
  sort: z.string().optional().describe("A measure or dimension; a leading minus sorts from the largest."),
  limit: z.int().min(1).optional(),
  where: z.string().optional().describe("A filter that always applies, written as in a link: channel!=Online."),
  table: name.optional().describe("For a forecast or a classifier: the model that declares it."),
  width: z.int().min(2).max(12).default(12).describe("Twelfths of the page's width."),
  height: z.int().min(120).max(1200).optional().describe("In pixels, in place of the height of its type."),
};

/** One list for all types, so that a misspelt key is told from one that belongs to another type. */
export const TYPE_KEYS: Record<string, z.ZodType> = Object.assign({}, ...VISUAL_TYPES.map(keysOfType));

const visual = z.strictObject({ ...(TYPE_KEYS as Record<never, never>), ...commonKeys });

const page = z.strictObject({
  title: z.string().optional(),
  for: name.optional().describe("Makes this a drill-through page about one member of a dimension."),
  selection: z.string().optional().describe("What the page opens with, written as in a link: year=2024."),
  visuals: z.array(visual).min(1),
});

const fact = z.strictObject({
  rows: z
    .array(name)
    .optional()
    .describe('The dimensions and measures that "Show the rows" lists. Include a dimension that identifies a row.'),
  date: name.optional().describe("The DATE column that year, quarter, month, day, from and to apply to."),
  joins: z.record(name, name).default({}).describe("Joined table -> the column that it shares with the fact."),
});

const calendar = z.strictObject({
  week_starts: z.enum(WEEKDAYS).default("Monday").describe("Weeks that start on Monday are ISO weeks."),
  fiscal_year_starts: z.enum(MONTHS).optional().describe("Adds the dimensions fiscal_year and fiscal_quarter."),
});

function isLocale(tag: string): boolean {
  try {
    return Intl.NumberFormat.supportedLocalesOf(tag).length > 0;
  } catch {
    return false;
  }
}

const theme = z.strictObject({
  logo: z.string().optional().describe("An SVG, PNG, JPEG or WebP file in the domain's folder."),
  accent: z
    .string('Put the colour in quotes, as in "#1f5fa8".')
    .regex(/^#[0-9a-f]{6}$/i, 'Write a colour as six hexadecimal digits, as in "#1f5fa8".')
    .optional(),
  numbers: z
    .strictObject({
      locale: z.string().refine(isLocale, "Name a language and a region, as in de-CH.").optional(),
      decimals: z.partialRecord(z.enum(FORMATS), z.int().min(0).max(8)).optional(),
      compact: z.boolean().optional().describe("False writes cards and axes in full, not as 1.2M."),
    })
    .optional(),
});

const slicer = z.union([name, z.strictObject({ dimension: name, type: z.enum(SLICER_TYPES) })]);

export const reportSchema = z.strictObject({
  calendar: calendar.prefault({}),
  facts: z.record(name, fact),
  dimensions: z.record(name, dimension).default({}),
  measures: z.record(name, measure),
  parameters: z.record(name, parameter).default({}).describe("What-if numbers that the reader sets and formulas read."),
  hierarchies: z.record(name, z.array(name).min(2)).optional().describe("Dimensions to drill along, from the widest."),
  slicers: z.array(slicer).default([]),
  theme: theme.optional(),
  pages: z.record(name, page).refine((pages) => Object.keys(pages).length > 0, "Add at least one page."),
});

export type ReportSpec = z.output<typeof reportSchema>;
export type MeasureSpec = z.output<typeof measure>;
export type VisualSpec = z.output<typeof visual>;
