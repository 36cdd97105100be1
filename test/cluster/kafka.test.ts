import { execFileSync } from "node:child_process";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Admin, Producer, stringSerializers } from "@platformatic/kafka";
import { afterAll, beforeAll, expect, test } from "vitest";
import { loadDomain } from "../../pipeline/domain/domain";
import { loadedRows } from "../../pipeline/warehouse/build-record";
import { currentBuild } from "../../pipeline/warehouse/records";
import { KAFKA_CLASSES, startKafka } from "../../scripts/cluster/kafka";
import { expectAnswers, leanData } from "../support/expected";
import { itemsDomain } from "../support/items";
import { cli, finished, project, startCli } from "../support/project";

let kafka;
beforeAll(async () => {
  kafka = await startKafka();
});
afterAll(() => kafka.stop());

test("the newest version wins whenever it arrives, and no message can stop the stream", async () => {
  const items = project(
    itemsDomain("id: id, amount: { type: money, aliases: [total] }, day: date"),
    {
      "assay.yml": `kafka: { brokers: "${kafka.address}" }\nthresholds: { quarantine_share: 0.05 }\nsources: { items: { topic: items } }`,
    },
  );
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
  expect(await items.sql("SELECT reason FROM quarantine WHERE record = '{not json'")).toEqual([
    ["not valid JSON"],
  ]);
  expect(warnings).toContainEqual(expect.stringMatching(/quarantined/));
  expect((await items.build()).status).toBe("unchanged");
});

test("a topic that was created anew is refused, even when it is already longer than the old one", async () => {
  const items = project(itemsDomain("id: id"), {
    "assay.yml": `kafka: { brokers: "${kafka.address}" }\nsources: { items: { topic: reborn } }`,
  });
  const client = { clientId: "test", bootstrapBrokers: [kafka.address], retries: 20 };
  const send = async (...ids) => {
    const producer = new Producer({
      ...client,
      serializers: stringSerializers,
      autocreateTopics: true,
    });
    await producer.send({
      messages: ids.map((id) => ({ topic: "reborn", partition: 0, value: JSON.stringify({ id }) })),
    });
    await producer.close();
  };
  await send(1);
  await items.build();
  const admin = new Admin(client);
  await admin.deleteTopics({ topics: ["reborn"] });
  await expect.poll(() => admin.listTopics(), { timeout: 30_000 }).not.toContain("reborn");
  await admin.close();
  await send(2, 3);
  await expect(items.build()).rejects.toThrow(/topic reborn .* created anew.*--full-refresh/);
  await items.build({ fullRefresh: true });
  expect(await items.sql("SELECT id FROM silver.items ORDER BY id")).toEqual([["2"], ["3"]]);
});

test("a Java producer's messages are read in every codec, without those of aborted transactions", async () => {
  const program = path.join(import.meta.dirname, "Produce.java");
  execFileSync("java", [...KAFKA_CLASSES, program, kafka.address, "packed"], { stdio: "pipe" });
  const items = project(itemsDomain("id: id, amount: money"), {
    "assay.yml": `kafka: { brokers: "${kafka.address}" }\nsources: { items: { topic: packed } }`,
  });
  await items.build();
  expect(
    await items.sql(
      "SELECT split_part(id, '-', 1), count(*), sum(amount) FROM silver.items GROUP BY 1 ORDER BY 1",
    ),
  ).toEqual(["gzip", "lz4", "none", "snappy", "zstd"].map((codec) => [codec, "2000", "2500.00"]));
  expect(await items.sql("SELECT count(*) FROM bronze.items WHERE id LIKE '%aborted%'")).toEqual([
    ["0"],
  ]);
  expect((await items.build()).status).toBe("unchanged");
});

test("a listener with TLS and SASL is fed and read, and each way to get it wrong names its cure", async () => {
  const { address, certificateFile, user, password } = kafka.secured;
  const items = project(itemsDomain("id: id, amount: money"), {
    "items.csv": "id,amount\n1,2.50\n2,4.00\n",
  });
  const signIn = (mechanism) =>
    `sasl: { mechanism: ${mechanism}, user: ${user}, password_env: SECRET }`;
  const run = (command, security, env) => {
    items.write({
      "assay.yml": `kafka: { brokers: "${address}", ${security} }\nsources: { items: { topic: raw_items } }`,
    });
    const out = command === "build" ? ["--out", items.out] : [];
    return cli([command, items.domain, "--data", items.data, ...out], {
      env: { NODE_EXTRA_CA_CERTS: certificateFile, SECRET: password, ...env },
    });
  };
  const right = `tls: true, ${signIn("scram-sha-512")}`;
  expect(await run("replay", `tls: true, ${signIn("plain")}`)).toMatchObject({ code: 0 });
  expect(await run("build", right)).toMatchObject({ code: 0 });
  expect(await items.sql("SELECT count(*), sum(amount) FROM silver.items")).toEqual([
    ["2", "6.50"],
  ]);

  for (const [command, security, env, cure] of [
    ["build", right, { SECRET: "" }, /Set the environment variable SECRET/],
    ["build", right, { SECRET: "mistaken" }, /kafka\.sasl.*password/],
    ["replay", right, { SECRET: "mistaken" }, /kafka\.sasl.*password/],
    ["build", right, { NODE_EXTRA_CA_CERTS: "" }, /NODE_EXTRA_CA_CERTS/],
    ["build", "tls: true", {}, /kafka\.sasl/],
    ["build", signIn("plain"), {}, /kafka\.tls/],
  ]) {
    const { code, stderr } = await run(command, security, env);
    expect([code, stderr]).toEqual([1, expect.stringMatching(cure)]);
    expect(stderr).not.toMatch(new RegExp(`${password}|mistaken`));
  }
});

test("Olist, replayed with duplicates and late messages through two kills and a restart, is exact", {
  timeout: 900_000,
}, async () => {
  const data = leanData("olist");
  const topics = loadDomain("olist")
    .sources.map(({ name }) => `  ${name}: { topic: raw_${name} }\n`)
    .join("");
  const olist = project("olist", {
    "assay.yml": `kafka: { brokers: "${kafka.address}" }\nsources:\n${topics}`,
  });
  const startStream = () => {
    const child = startCli([
      "stream",
      "olist",
      "--data",
      olist.data,
      "--out",
      olist.out,
      "--interval",
      "2",
    ]);
    return { child, ended: finished(child) };
  };
  const loaded = async () => loadedRows(await currentBuild(olist.warehouse));
  const patient = { timeout: 500_000, interval: 300 };

  let consumer = startStream();
  const replay = cli([
    "replay",
    "olist",
    "--data",
    data,
    "--brokers",
    kafka.address,
    "--rate",
    "6000",
  ]);
  try {
    for (const delay of [900, 3500]) {
      const before = await loaded();
      await expect.poll(loaded, patient).toBeGreaterThan(before);
      await sleep(delay);
      consumer.child.kill("SIGKILL");
      await consumer.ended;
      consumer = startStream();
    }
    await kafka.restart();
    const { code, stdout, stderr } = await replay;
    expect(code, stderr).toBe(0);
    const [rows, duplicates, late] = stdout
      .match(/\d[\d,]*/g)
      .map((count) => Number(count.replaceAll(",", "")));
    expect([rows, duplicates / rows, late / rows]).toEqual([
      550_759,
      expect.closeTo(0.02, 2),
      expect.closeTo(0.05, 2),
    ]);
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
