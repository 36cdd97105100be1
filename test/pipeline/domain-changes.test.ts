import path from "node:path";
import { expect, test } from "vitest";
import { loadDomain } from "../../pipeline/domain/domain";
import { headerRules, MESSAGE_COLUMNS } from "../../pipeline/sources/header";
import { vacuum } from "../../pipeline/warehouse/maintenance";
import { itemsDomain } from "../support/items";
import { built, temporaryFolder, writeFiles } from "../support/project";

const COLUMNS = "id: id, amount: money, days: { type: integer, aliases: [Time Out] }";
const FILES = {
  "rentals_1.csv": "id;amount;Time Out;Deposit;Due\n1;100;1;1.234,567;13/02/2024\n2;200;2;0,5;01/02/2024\n",
  "rentals_2.csv": "id,amount,Time Out\n2,20,2\n3,3,3\n",
};

function domainFiles({ source = "rentals", columns = COLUMNS, more = "key: id", others = "" } = {}) {
  return {
    "domain.yml": `title: Hire\nsources:\n  ${source}: { ${more}, columns: { ${columns} } }\n${others}`,
    "gold/hire.sql": `SELECT * FROM silver.${source}`,
    "report.yml":
      "facts: { hire: {} }\nmeasures: { amount: { sum: hire.amount } }\npages: { main: { visuals: [{ type: cards, measures: amount }] } }\n",
  };
}

/** The second file corrects the first one's row 2. */
async function hire(spec, files = FILES) {
  const made = await built(writeFiles(path.join(temporaryFolder(), "hire"), domainFiles(spec)), files);
  return {
    ...made,
    totals: async (more = "") => (await made.sql(`SELECT count(*), sum(amount)${more} FROM hire`))[0],
    redefine(next) {
      writeFiles(made.domain, domainFiles(next));
      return made.build();
    },
  };
}

test("a file that is only read again does not undo a later file's correction", async () => {
  const { write, redefine, build, totals, sql } = await hire();
  write({ "rentals_2.csv": null });
  await redefine({ columns: COLUMNS.replace("integer", "number") });
  expect(await totals()).toEqual(["3", "123.00"]);
  write({ "assay.yml": "date_order: dmy" });
  expect((await build()).sources.rentals).toMatchObject({ loaded: 4, kept: 3, superseded: 1 });
  expect(await sql("SELECT _batch, amount FROM hire ORDER BY id")).toEqual([
    ["1", "100.00"],
    ["2", "20.00"],
    ["2", "3.00"],
  ]);
});

test.for(["Time Out", "days"])(
  "a renamed column keeps the values of files that are gone, by the alias %s",
  async (alias) => {
    const { write, redefine, totals } = await hire();
    write({ "rentals_1.csv": null, "rentals_2.csv": "id,amount,hire_days\n3,3,4\n" });
    const { warnings } = await redefine({
      columns: `id: id, amount: money, hire_days: { type: integer, aliases: [${alias}] }`,
    });
    expect([warnings, await totals(", sum(hire_days)")]).toEqual([[], ["3", "123.00", "7"]]);
  },
);

test("a column that is declared later is read as its own file wrote it, or asks how", async () => {
  const { write, redefine, build, sql } = await hire(undefined, {
    ...FILES,
    "rentals_3.csv": "id,amount,Due\n4,1,03/04/2024\n",
  });
  write({ "rentals_1.csv": null, "rentals_3.csv": null });
  await expect(redefine({ columns: `${COLUMNS}, deposit: money, due: date` })).rejects.toThrow(
    /rentals_3\.csv, column "Due".*date_order/s,
  );
  write({ "assay.yml": "date_order: dmy" });
  await build();
  expect(await sql("SELECT deposit, due FROM hire WHERE due IS NOT NULL ORDER BY id")).toEqual([
    ["1234.567", "2024-02-13"],
    [null, "2024-04-03"],
  ]);
});

test("a renamed source keeps its earlier loads, and so does one that is renamed back", async () => {
  const { write, redefine, totals, warehouse } = await hire();
  write({ "rentals_1.csv": null });
  const { sources, notices } = await redefine({ source: "hires", more: "key: id, files: [rentals]" });
  expect([Object.keys(sources), notices]).toEqual([
    ["hires"],
    [expect.stringMatching(/hires carries on from.*rentals/)],
  ]);
  await vacuum(warehouse, 1);
  expect(await totals()).toEqual(["3", "123.00"]);
  await redefine();
  await vacuum(warehouse, 1);
  expect(await totals()).toEqual(["3", "123.00"]);
});

test("a removed source is told of once, fails the checks that name it, and comes back whole", async () => {
  const others = "  depots: { key: id, columns: { id: id } }\n";
  const more = "key: id, checks: [{ relationship: { column: id, to: depots.id } }]";
  const { write, redefine, build, sql, warehouse } = await hire(
    { others, more },
    { ...FILES, "depots.csv": "id\n1\n2\n3\n" },
  );
  write({ "depots.csv": null });
  await expect(redefine({ more })).rejects.toThrow(/domain\.yml:3.*depots/s);
  const { sources, notices } = await redefine();
  expect([Object.keys(sources), notices]).toEqual([
    ["rentals"],
    [expect.stringMatching(/no longer has the source depots.*3 rows/)],
  ]);
  expect(await build()).toMatchObject({ status: "unchanged", notices: [] });
  await vacuum(warehouse, 1);
  write({ "depots.csv": "id\n4\n" });
  await redefine({ others, more });
  expect(await sql("SELECT count(*) FROM silver.depots")).toEqual([["4"]]);
});

test("a new key that many rows share is told with their amount", async () => {
  const { redefine } = await hire(undefined, { "rentals.csv": "id,amount,days\n1,100,1\n2,20,1\n3,3,1\n" });
  expect((await redefine({ more: "key: days" })).notices).toEqual([
    expect.stringMatching(/2 rows \(amount 120\) with the days/),
  ]);
});

test("a changed file that overrules a later one says so, and a later file does not", async () => {
  const { write, build, totals } = await hire();
  write({ "rentals_3.csv": "id,amount\n3,4\n" });
  expect((await build()).notices).toEqual([]);
  write({ "rentals_1.csv": `${FILES["rentals_1.csv"]}4;1;1;;\n` });
  expect((await build()).notices).toEqual([
    expect.stringMatching(/rentals_1\.csv came last, so it replaces 1 row of rentals_2\.csv \(amount 20\)/),
  ]);
  expect(await totals()).toEqual(["4", "305.00"]);
});

test("under load: replace, a file that is gone is named, and its header alone withdraws it", async () => {
  const { write, build, totals } = await hire(undefined, { ...FILES, "assay.yml": "load: replace" });
  write({ "rentals_2.csv": null, "rentals_3.csv": "id,amount\n4,4\n" });
  expect((await build()).notices).toEqual([expect.stringMatching(/still counted: rentals_2\.csv\. To withdraw/)]);
  write({ "rentals_2.csv": "id,amount\n" });
  await build();
  expect(await totals()).toEqual(["3", "304.00"]);
});

test("a value that does not fit its type is found by file and row, once in a staged build", async () => {
  const { write, build } = await hire();
  write({ "rentals_3.csv": "id,amount,days\n4,1,1\n5,1,7.5\n" });
  await build();
  write({ "rentals_4.csv": "id,amount,days\n6,1,soon\n" });
  await build({ stage: "bronze" });
  expect((await build({ stage: "silver" })).warnings).toEqual([
    expect.stringMatching(/2 values of days left empty.*rentals_4\.csv, row 2, column days/),
  ]);
});

test("a topic's own columns are not taken for declared ones of a like name", () => {
  const [source] = loadDomain(itemsDomain("id: id, text: text, message: text")).sources;
  const header = [...MESSAGE_COLUMNS, "id", "text", "message"];
  expect(headerRules(source).layout(header, "topic")).toEqual(header);
});
