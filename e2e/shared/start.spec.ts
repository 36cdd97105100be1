import { spawn } from "node:child_process";
import path from "node:path";
import { expect } from "@playwright/test";
import { SHARED, temporaryFolder } from "../../test/support/project";
import { cards, open, settled, test, visual } from "../support/report";

test("npm start shows the real bank files, and a filtered link opens the same view elsewhere", async ({
  page,
  browser,
}) => {
  const args = [
    "start",
    "--",
    "--data",
    path.join(SHARED, "data/bank"),
    "--out",
    temporaryFolder(),
    "--port",
    "0",
  ];
  const child = spawn("npm", args, { detached: true });
  try {
    const url = await new Promise((resolve, reject) => {
      child.stdout.on("data", (text) => {
        const address = String(text).match(/running at (\S+)/)?.[1];
        if (address) resolve(address);
      });
      child.on("exit", () => reject(new Error("npm start ended")));
    });
    await open(page, `${url}bank/`);
    expect(await cards(page)).toMatchObject({
      deposits: 1276984.42,
      withdrawals: 1011377.96,
      clients: 100,
    });
    const places = await page
      .locator("[data-place]")
      .evaluateAll((all) => new Set(all.map((mark) => mark.dataset.place)).size);
    expect(places).toBe(79);
    await expect(visual(page, "map")).not.toContainText("Not placed");

    await visual(page, "types").getByRole("button", { name: "Gold" }).click();
    await page.getByRole("button", { name: "Year" }).click();
    await page.getByRole("option", { name: "2024" }).click();
    await settled(page);
    const other = await browser.newPage();
    await open(other, page.url());
    for (const tab of [page, other])
      expect(await cards(tab)).toMatchObject({ deposits: 134587.29, clients: 30 });
  } finally {
    process.kill(-child.pid);
  }
});
