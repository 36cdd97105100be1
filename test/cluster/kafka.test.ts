import { setTimeout as sleep } from "node:timers/promises";
import { Producer, stringSerializers } from "@platformatic/kafka";
import { afterAll, beforeAll, expect, test } from "vitest";
import { loadDomain } from "../../pipeline/domain/domain";
import { currentBuild } from "../../pipeline/warehouse/warehouse";
import { startKafka } from "../../scripts/cluster";
import { expectAnswers, leanData } from "../support/expected";
import { itemsDomain } from "../support/items";
import { cli, finished, project, startCli } from "../support/project";

let kafka;
beforeAll(async () => {
  kafka = await startKafka();
});
afterAll(() => kafka.stop());

test("the newest version wins whenever it arrives, and no message can stop the stream", async () => {
  const items = project(itemsDomain("id: id, amount: { type: money, aliases: [total] }, day: date"), {
    "assay.yml": `kafka: { brokers: "${kafka.address}" }\nthresholds: { quarantine_share: 0.05 }\nsources: { items: { topic: items } }`,
  });
  await items.build();
  const producer = new Producer({
    clientId: "test",
    bootstrapBrokers: [kafka.address],
    serializers: stringSerializers,
    autocreateTopics: true,
    retries: 20,
  });
  const deliver = async (...values) => {
    await producer.send({
      messages: values.map((value) => ({
        topic: "items",
        value: typeof value === "string" ? value : JSON.stringify(value),
      })),
    });
    return items.build();
  };
  await deliver(
    { id: 1, amount: 2, _ingestion_timestamp: "2024-01-01T12:00:00.000002Z" },
    { id: 2, amount: 5, _ingestion_timestamp: "2024-01-01T12:00:00Z" },
  );
  await deliver(
    { id: 1, amount: 1, _ingestion_timestamp: "2024-01-01T13:00:00.000001+01:00" },
    { id: 2, total: 7, _ingestion_timestamp: 1_704_110_401_000 },
  );
  const bad = [
    "{not json",
    "[1]",
    "[".repeat(999),
    { amount: 1 },
    { id: 3, amount: "1,234" },
    { id: 4, _ingestion_timestamp: "soon" },
  ];
  const { sources, warnings } = await deliver(...bad, { id: 5, amount: 9, day: "01/02/2024" });
  await producer.close();

  expect(await items.sql("SELECT id, amount, day FROM silver.items ORDER BY id")).toEqual([
    ["1", "2.00", null],
    ["2", "7.00", null],
    ["5", "9.00", null],
  ]);
  expect(sources.items).toMatchObject({ loaded: 11, kept: 3, superseded: 2, quarantined: 6 });
  expect(await items.sql("SELECT reason FROM quarantine WHERE record = '{not json'")).toEqual([["not valid JSON"]]);
  expect(warnings).toContainEqual(expect.stringMatching(/quarantined/));
  expect((await items.build()).status).toBe("unchanged");
});

test("Olist, replayed with duplicates and late messages through two kills and a restart, is exact", {
  timeout: 900_000,
}, async () => {
  const data = leanData("olist");
  const topics = loadDomain("olist")
    .sources.map(({ name }) => `  ${name}: { topic: raw_${name} }\n`)
    .join("");
  const olist = project("olist", { "assay.yml": `kafka: { brokers: "${kafka.address}" }\nsources:\n${topics}` });
  const startStream = () => {
    const child = startCli(["stream", "olist", "--data", olist.data, "--out", olist.out, "--interval", "2"]);
    return { child, ended: finished(child) };
  };
  const loaded = () =>
    Object.values(currentBuild(olist.warehouse)?.sources ?? {})
      .flatMap(({ batches }) => batches)
      .reduce((sum, { rows }) => sum + rows, 0);
  const patient = { timeout: 500_000, interval: 300 };

  let consumer = startStream();
  const replay = cli(["replay", "olist", "--data", data, "--brokers", kafka.address, "--rate", "6000"]);
  try {
    for (const delay of [900, 3500]) {
      const before = loaded();
      await expect.poll(loaded, patient).toBeGreaterThan(before);
      await sleep(delay);
      consumer.child.kill("SIGKILL");
      await consumer.ended;
      consumer = startStream();
    }
    await kafka.restart();
    const { code, stdout, stderr } = await replay;
    expect(code, stderr).toBe(0);
    const [rows, duplicates, late] = stdout.match(/\d[\d,]*/g).map((count) => Number(count.replaceAll(",", "")));
    expect([rows, duplicates / rows, late / rows]).toEqual([550_759, expect.closeTo(0.02, 2), expect.closeTo(0.05, 2)]);
    // The producer may send a few again across the restart, so there can be more.
    await expect.poll(loaded, patient).toBeGreaterThanOrEqual(rows + duplicates);
  } finally {
    consumer.child.kill("SIGKILL");
  }
  await consumer.ended;
  await olist.build();
  await expectAnswers("olist", "olist", olist.out);
  const [[messages, distinct, last]] = await olist.sql(`SELECT count(*), count(DISTINCT _message),
    (SELECT sum(n) FROM (SELECT max(split_part(_message, ':', 2)::INT) + 1 AS n FROM bronze.orders GROUP BY split_part(_message, ':', 1))) FROM bronze.orders`);
  expect([distinct, last]).toEqual([messages, messages]);
});
