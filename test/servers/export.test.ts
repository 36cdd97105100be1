import { expect, test } from "vitest";
import { withDatabase } from "../../pipeline/sources/databases/with-database";
import { forEachDatabase } from "../support/databases";
import { writeFiles } from "../support/project";
import { regionsProject } from "../support/regions";

const select = async (sql) =>
  (await withDatabase("TEST_DATABASE", "a test", (connection) => connection.rows(sql))).result;

forEachDatabase(({ run, isPostgres }) => {
  test("gold tables arrive exactly and together, and no other table is replaced", async () => {
    const totals =
      "SELECT sum(amount) AS total, sum(amount) > 200 AS is_big, TIMESTAMP '2024-03-05 01:02:03.456789' AS taken_at FROM silver.sales";
    const shop = await regionsProject({ "gold/totals.sql": totals });
    writeFiles(shop.data, {
      "assay.yml": "export: { url_env: TEST_DATABASE, tables: [fact_sale, totals] }",
    });
    const amounts = { North: "99999999999999.99", South: "-0.01", West: "20.00" };
    const note = "it's \\' 😀 é";

    if (!isPostgres) await run("GRANT ALL ON assay.* TO reader@'127.0.0.1'");
    await run("CREATE TABLE totals (mine INT)");
    await expect(shop.sell(amounts, note)).rejects.toThrow(
      /Build 2 is published, but .* a table totals that this report did not write/,
    );
    await expect(select("SELECT * FROM fact_sale")).rejects.toThrow(/fact_sale/);
    await run("DROP TABLE totals");
    expect((await shop.sell(amounts, note)).notices).toContain(
      "Wrote fact_sale (3 rows) to the database in TEST_DATABASE.",
    );
    expect(await select("SELECT * FROM fact_sale WHERE id = 'North'")).toEqual([
      ["North", "2024-03-05", "North", "99999999999999.99", note],
    ]);
    expect(await select("SELECT * FROM totals")).toEqual([
      ["100000000000019.98", isPostgres ? "t" : "1", "2024-03-05 01:02:03.456789"],
    ]);
    expect((await shop.sell(amounts, note)).notices.join()).not.toContain("Wrote");

    await run(
      "CREATE VIEW gap AS SELECT (SELECT sum(amount) FROM fact_sale) - (SELECT total FROM totals) AS amount",
    );
    const gaps = new Set();
    let isDone = false;
    const reading = (async () => {
      while (!isDone)
        gaps.add(Number((await select("SELECT amount FROM gap"))[0][0] ?? Number.NaN));
    })();
    for (const North of ["1.00", "2.00"]) await shop.sell({ ...amounts, North });
    isDone = true;
    await reading;
    expect([...gaps]).toEqual([0]);
    expect(await select("SELECT total FROM totals")).toEqual([["21.99"]]);
  });
});
