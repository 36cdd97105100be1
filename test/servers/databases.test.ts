import fs from "node:fs";
import path from "node:path";
import { gunzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { secretsIn } from "../support/cards";
import { expectAnswers } from "../support/expected";
import { itemsDomain } from "../support/items";
import { cli, project, SHARED, snapshot } from "../support/project";
import { cuttingProxy, PASSWORD, startMariaDb, startPostgres } from "../support/servers";

const settings = (source, table, cursor) =>
  `sources: { ${source}: { database: { url_env: TEST_DATABASE, table: ${table}${cursor ? `, cursor: ${cursor}` : ""} } } }`;

describe.each([
  ["PostgreSQL", startPostgres, "TIMESTAMP"],
  ["MariaDB", startMariaDb, "DATETIME"],
])("%s", (_, start, timestamp) => {
  let server;
  beforeAll(async () => {
    server = await start();
    process.env.TEST_DATABASE = server.url();
  });
  afterAll(() => server.stop());

  async function insert(table, rows) {
    const value = (cell) => (cell === "" ? "NULL" : `'${String(cell).replaceAll("'", "''")}'`);
    for (let first = 0; first < rows.length; first += 5000) {
      await server.run(
        `INSERT INTO ${table} VALUES ${rows.slice(first, first + 5000).map((row) => `(${row.map(value)})`)}`,
      );
    }
  }

  test("values arrive exactly, and later builds fetch only rows past the cursor", async () => {
    await server.run(
      `CREATE TABLE exact (id BIGINT PRIMARY KEY, name TEXT, amount DECIMAL(18,3), day DATE, at ${timestamp}, done BOOLEAN, pin TEXT)`,
    );
    await server.run(
      "INSERT INTO exact VALUES (9007199254740992, 'Zoé 😀', 123456789012345.678, '2024-02-01', '2024-03-31 02:30:00', true, '4111'), (5, NULL, 1.234, NULL, NULL, false, NULL)",
    );
    const items = project(itemsDomain(), { "assay.yml": settings("items", "exact", "id") });
    await items.build();
    expect(await items.sql('SELECT id, name, amount, day, "at", done FROM silver.items ORDER BY _row')).toEqual([
      ["5", null, "1.234", null, null, "false"],
      ["9007199254740992", "Zoé 😀", "123456789012345.678", "2024-02-01", "2024-03-31 02:30:00", "true"],
    ]);
    expect((await items.build()).status).toBe("unchanged");
    // As a float, this id equals the one before.
    await server.run("INSERT INTO exact (id) VALUES (9007199254740993)");
    expect(await items.build()).toMatchObject({ notices: [], sources: { items: { loaded: 3, kept: 3 } } });
    expect(await secretsIn(items.out, [PASSWORD, `127.0.0.1:${server.port}`])).toEqual([]);
  });

  test("equal rows of a table without an id are told apart by its cursor, which must be declared", async () => {
    await server.run("CREATE TABLE payments (amount INT, n INT)");
    await insert("payments", [[50, 1]]);
    const columns = "id: { type: id, required: false }, amount: money";
    const files = { "assay.yml": settings("items", "payments", "n") };
    await expect(project(itemsDomain(columns), files).build()).rejects.toThrow(/Declare the cursor column "n"/);
    const items = project(itemsDomain(`${columns}, n: integer`), files);
    await items.build();
    await insert("payments", [
      [50, 1],
      [50, 2],
    ]);
    await items.build();
    expect(await items.sql("SELECT sum(amount) FROM silver.items")).toEqual([["150.00"]]);
  });

  test("a row that arrives late with the cursor's own value is not missed", async () => {
    await server.run(`CREATE TABLE changing (id INT, units INT, at ${timestamp})`);
    await insert("changing", [
      [1, 1, "2024-01-01"],
      [2, 2, "2024-01-02"],
    ]);
    const [withCursor, whole] = ["at", undefined].map((cursor) =>
      project(itemsDomain(), { "assay.yml": settings("items", "changing", cursor) }),
    );
    for (const items of [withCursor, whole]) await items.build();
    await insert("changing", [
      [3, 4, "2024-01-02"],
      [4, 8, ""],
    ]);
    await server.run("UPDATE changing SET units = 16, at = '2024-01-03' WHERE id = 1");
    for (const items of [withCursor, whole]) {
      await items.build();
      expect(await items.sql("SELECT count(*), sum(units) FROM silver.items")).toEqual([["4", "30"]]);
      expect((await items.build()).status).toBe("unchanged");
    }
  });

  test("a connection that drops mid-read loses and doubles nothing", async () => {
    await server.run("CREATE TABLE long_one (id INT PRIMARY KEY, units INT)");
    const items = project(itemsDomain(), { "assay.yml": settings("items", "long_one", "id") });
    await insert("long_one", [[0, 1]]);
    await items.build();
    await insert(
      "long_one",
      Array.from({ length: 60_000 }, (_, index) => [index + 1, 1]),
    );
    const buildThrough = async (cuts) => {
      const proxy = await cuttingProxy(server.port, 400_000, cuts);
      return cli(["build", items.domain, "--data", items.data, "--out", items.out], {
        env: { TEST_DATABASE: server.url(proxy.port) },
      }).finally(proxy.close);
    };
    const before = snapshot(items.out);
    expect(await buildThrough(99)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/Could not read table long_one.*Nothing was loaded/),
    });
    expect(snapshot(items.out)).toEqual(before);
    expect(await buildThrough(1)).toMatchObject({ code: 0, stdout: expect.stringMatching(/connection dropped/) });
    expect(await items.sql("SELECT count(*), count(DISTINCT id) FROM bronze.items")).toEqual([["60001", "60001"]]);
  });

  test("a wrong password is explained and not shown", async () => {
    const items = project(itemsDomain(), { "assay.yml": settings("items", "exact") });
    const { code, stderr } = await cli(["build", items.domain, "--data", items.data, "--out", items.out], {
      env: { TEST_DATABASE: server.url().replace(PASSWORD, "wrong-one") },
    });
    expect([code, stderr]).toEqual([1, expect.stringMatching(/TEST_DATABASE: .*(password|denied)/i)]);
    expect(stderr).not.toContain("wrong-one");
  });

  test("cards gives its expected answers with its transactions in the database", async () => {
    const folder = path.join(SHARED, "data/cards");
    await server.run(`CREATE TABLE transactions_data (id BIGINT PRIMARY KEY, date ${timestamp}, client_id INT, card_id INT, amount DECIMAL(10,2), use_chip TEXT,
      merchant_id INT, merchant_city TEXT, merchant_state TEXT, zip TEXT, mcc INT, errors TEXT)`);
    await insert(
      "transactions_data",
      parse(
        gunzipSync(fs.readFileSync(path.join(folder, "transactions_data.csv.gz")))
          .toString()
          .replaceAll("$", ""),
        { from_line: 2 },
      ),
    );
    const others = fs.readdirSync(folder).filter((name) => !name.startsWith("transactions"));
    const cards = project(
      "cards",
      Object.fromEntries(others.map((name) => [name, fs.readFileSync(path.join(folder, name))])),
    );
    cards.write({ "assay.yml": settings("transactions", "transactions_data", "id") });
    await cards.build();
    await expectAnswers("cards", "cards", cards.out);
  });
});
