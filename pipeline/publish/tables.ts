import { entry, groupBy, sum } from "../../lib/collections";
import type { Catalog, PublishedTable } from "../../lib/model/manifest";
import { columnOf, type Field, factsOf, fieldFor, type Report, tableOf } from "../../lib/model/report";
import { identifier } from "../../lib/sql-text";
import { contentOf, type PublishContext } from "../build/context";
import { firstRow } from "../engines/engine";
import { tableSql } from "../engines/sql";
import { fingerprint } from "../files";
import { VERSION } from "../package";
import { measure } from "../silver/tally";
import type { Publication, PublishedGroup } from "../warehouse/build-record";
import { publishedFields } from "./fields";
import type { Outbox } from "./outbox";
import { MOST_UNSPLIT_ROWS, type Split, writeParts } from "./parts";
import { publishRollups } from "./rollups/publish-rollups";
import { publishedValue } from "./rollups/rollup-sql";
import { attachPublished, verifyTotals } from "./verify";

interface Copy {
  name: string;
  splitBy?: string;
  split?: Split;
  /** What the split column adds to the select list and the FROM clause. */
  extra?: [string, string];
}

/** A large fact is published once by date, and once more for each drill-through page, so that either reads little. */
function copiesOf(report: Report, name: string, rows: number): Copy[] {
  const fact = report.facts[name];
  if (!fact || rows <= MOST_UNSPLIT_ROWS) return [{ name }];
  const byDate: Copy = fact.date
    ? { name, splitBy: "day", split: { column: columnOf(fact.date), byMonth: true } }
    : { name };
  const byMember = report.pages.flatMap(({ for: dimension, visuals }): Copy[] => {
    const field = dimension && fieldFor(report, name, dimension);
    const isUsed = visuals.some(({ measures }) => factsOf(report, measures).includes(name));
    if (!field || !isUsed || field === fact.date || entry(report.dimensions, dimension).bin) return [];
    const key = fact.joins[tableOf(field)];
    const join = key
      ? ` JOIN ${tableSql(`gold.${tableOf(field)}`)} AS d ON d.${identifier(key)} = f.${identifier(key)}`
      : "";
    const member = `, nullif(CAST(${key ? "d" : "f"}.${identifier(columnOf(field))} AS VARCHAR), '') AS _split`;
    return [
      { name: `${name}__per_${dimension}`, splitBy: dimension, split: { column: "_split" }, extra: [member, join] },
    ];
  });
  const [first, ...others] = new Map(byMember.map((copy) => [copy.name, copy])).values();
  const isOnOtherPages = report.pages.some(
    (page) => !page.for && page.visuals.some(({ measures }) => factsOf(report, measures).includes(name)),
  );
  return first && !isOnOtherPages ? [{ ...first, name }, ...others] : [byDate, ...(first ? [first] : []), ...others];
}

async function uniqueFieldsOf({ local }: PublishContext, name: string, fields: Field[]): Promise<Field[]> {
  const tests = fields.map(
    (field) => `count(DISTINCT ${identifier(columnOf(field))}) = count(*) AS ${identifier(field)}`,
  );
  const verdicts = await firstRow(local, `SELECT ${tests.join(", ")} FROM ${identifier(name)}`);
  return fields.filter((field) => verdicts[field] === "true");
}

async function publishTable(
  context: PublishContext,
  outbox: Outbox,
  catalog: Catalog,
  name: string,
  fields: Field[],
): Promise<PublishedGroup> {
  const { draft, local } = context;
  const { report } = catalog;
  const gold = tableSql(`gold.${name}`);
  const amounts = entry(draft.tables, `gold.${name}`).columns.filter(
    (column) => column.type.startsWith("DECIMAL") && fields.includes(`${name}.${column.name}`),
  );
  const sums = Object.fromEntries(amounts.map((column) => [column.name, identifier(column.name)]));
  const tally = await measure(local, gold, "count(*)", sums);
  const list = fields
    .map(
      (field) =>
        `${publishedValue(draft, field, `f.${identifier(columnOf(field))}`)} AS ${identifier(columnOf(field))}`,
    )
    .join(", ");
  const isJoined = Object.values(report.facts).some(({ joins }) => name in joins);

  const tables: PublishedTable[] = [];
  for (const { name: copyName, splitBy, split, extra = ["", ""] } of copiesOf(report, name, tally.rows)) {
    const files = await writeParts(
      context,
      outbox,
      copyName,
      `SELECT ${list || "true AS present"}${extra[0]} FROM ${gold} AS f${extra[1]}`,
      split,
    );
    const table: PublishedTable = {
      name: copyName,
      of: name,
      fields,
      rows: sum(files.map((file) => file.rows)),
      files,
      splitBy,
    };
    await attachPublished(context, outbox, table);
    await verifyTotals(context, copyName, tally, "count(*)", sums);
    tables.push(
      isJoined && copyName === name ? { ...table, uniqueFields: await uniqueFieldsOf(context, name, fields) } : table,
    );
  }
  const rollups = report.facts[name]
    ? await publishRollups(context, outbox, { ...catalog, tables: [...catalog.tables, ...tables] }, name, tally)
    : [];
  return { of: name, tally, tables: [...tables, ...rollups] };
}

/** Publishes the gold tables that the report reads, with their rollups, by the fingerprint of what each was made from. */
export async function publishTables(
  context: PublishContext,
  outbox: Outbox,
  dates: Catalog["dates"],
  earlier: Publication["tables"] = {},
): Promise<Publication["tables"]> {
  const { report } = context;
  const fieldsByTable = groupBy(publishedFields(report), tableOf);
  const joined = Object.values(report.facts).flatMap(({ joins }) => Object.keys(joins));
  const groups: Publication["tables"] = {};
  // Joined tables first: a fact's rollups depend on which of their columns are unique.
  for (const name of new Set([...joined, ...Object.keys(report.facts)])) {
    const fields = fieldsByTable.get(name) ?? [];
    const fact = report.facts[name];
    const read = [name, ...Object.keys(fact?.joins ?? {})].map((table) => `gold.${table}`);
    const inputs = fingerprint(
      VERSION,
      name,
      fields,
      fact && [{ ...report, currency: "" }, dates],
      contentOf(context, read),
    );
    const unchanged = earlier[inputs];
    for (const table of unchanged?.tables ?? []) {
      for (const file of table.files) outbox.keep(file.path);
      await attachPublished(context, outbox, table);
    }
    groups[inputs] =
      unchanged ??
      (await publishTable(
        context,
        outbox,
        { report, dates, members: {}, tables: Object.values(groups).flatMap(({ tables }) => tables) },
        name,
        fields,
      ));
  }
  return groups;
}
