import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { listFiles, remove } from "../../pipeline/files";
import { vacuum } from "../../pipeline/warehouse/maintenance";
import { recordPath } from "../../pipeline/warehouse/warehouse";
import { built, snapshot } from "../support/project";
import { SHOP_DATA, shopDomain } from "../support/shop";

const LOST = /000002\.json is missing, though build 2 was published/;

test("a lost build record deletes nothing, and both of its cures work", async () => {
  const shop = await built(shopDomain(), SHOP_DATA);
  const { folder, reportFolder } = shop.warehouse;
  const total = () => shop.sql("SELECT sum(amount) FROM sales");
  shop.write({ "sales.csv": `${SHOP_DATA["sales.csv"]}5,01,2025-01-02,Tea,100.00\n` });
  await shop.build();
  const record = recordPath(shop.warehouse, 2);
  const backup = fs.readFileSync(record);

  remove(record);
  const before = snapshot(folder);
  await expect(shop.build()).rejects.toThrow(LOST);
  await expect(vacuum(shop.warehouse, 1)).rejects.toThrow(LOST);
  remove(reportFolder);
  await expect(shop.build()).rejects.toThrow(LOST);
  expect(snapshot(folder)).toEqual(before);

  fs.writeFileSync(record, backup);
  expect((await shop.build()).status).toBe("unchanged");
  expect(await total()).toEqual([["112.31"]]);

  remove(record);
  for (const file of listFiles(folder)) if (file.includes("part-000002-")) remove(path.join(folder, file));
  expect((await shop.build()).status).toBe("published");
  expect(await total()).toEqual([["112.31"]]);
});
