import fs from "node:fs";
import path from "node:path";
import { expect, test, vi } from "vitest";
import { listFiles } from "../../pipeline/files";
import { project } from "../support/project";
import { SHOP_DATA, shopDomain } from "../support/shop";

test("every file, and every name that leads to it, is on the disk before the commit", async ({
  skip,
}) => {
  skip(process.platform === "win32", "Windows cannot flush a folder");
  const shop = project(shopDomain(), SHOP_DATA);
  const { fsyncSync, openSync, renameSync } = fs;
  const opened = new Map();
  // A power cut keeps a file's content once it is flushed, and a name once its folder is.
  const contents = new Set();
  const names = new Set();
  let lost;
  vi.spyOn(fs, "openSync").mockImplementation((file, ...rest) => {
    const descriptor = openSync(file, ...rest);
    opened.set(descriptor, String(file));
    return descriptor;
  });
  vi.spyOn(fs, "fsyncSync").mockImplementation((descriptor) => {
    const file = opened.get(descriptor);
    if (fs.statSync(file).isDirectory())
      for (const name of fs.readdirSync(file)) names.add(path.join(file, name));
    else contents.add(file);
    fsyncSync(descriptor);
  });
  const isReachable = (file) =>
    file === path.dirname(shop.out) || (names.has(file) && isReachable(path.dirname(file)));
  vi.spyOn(fs, "renameSync").mockImplementation((from, to) => {
    if (to.endsWith("manifest.json")) {
      const files = listFiles(shop.out).filter((file) => !/\.lock$|\.tmp$|\.scratch\//.test(file));
      expect(files).toContain("warehouse/shop/builds/pending.json");
      lost = files
        .map((file) => path.join(shop.out, file))
        .filter((file) => !contents.has(file) || !isReachable(file));
    }
    if (contents.delete(from)) contents.add(to);
    renameSync(from, to);
  });
  await shop.build().finally(() => vi.restoreAllMocks());
  expect(lost).toEqual([]);
  expect(isReachable(path.join(shop.warehouse.reportFolder, "manifest.json"))).toBe(true);
});
