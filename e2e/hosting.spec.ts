import fs from "node:fs";
import path from "node:path";
import { expect } from "@playwright/test";
import { listFiles } from "../pipeline/files";
import { BANK } from "../test/support/bank";
import { itemsDomain } from "../test/support/items";
import { built, cli, project } from "../test/support/project";
import { fileServer } from "./support/file-server";
import { cards, open, served, settled, test, visual } from "./support/report";

async function expectWorking(page, bank, url) {
  const failed = [];
  page.on("response", (response) => response.status() >= 400 && failed.push(response.url()));
  const [[deposits]] = await bank.sql(
    "SELECT sum(deposit_amount) FROM fact_transaction JOIN dim_client USING (client_sk) WHERE client_id = 'C1'",
  );
  await page.goto(url);
  await page.getByRole("link", { name: /Bank/ }).click();
  await settled(page);
  await expect(visual(page, "map").locator("svg path").first()).toBeAttached();
  await page.getByRole("link", { name: "Watchlist" }).click();
  await expect(page).toHaveURL(`${url}bank/watchlist/`);
  await page.reload();
  await settled(page);
  // A selection is answered by the engine, not by the precomputed first view.
  await open(page, `${url}bank/?client=C1`);
  expect((await cards(page)).deposits).toBe(Number(deposits));
  expect(failed).toEqual([]);
}

test("the site works from a plain file server, at the root and under a sub-path", async ({
  page,
}) => {
  const bank = await built("bank", BANK);
  const site = path.join(bank.out, "site");
  const other = project(itemsDomain("id: id, amount: money"), { "items.csv": "id,amount\n1,2\n" });
  for (const basePath of ["", "/team/reports"]) {
    // Building one report moves them all.
    const args = [
      "build",
      other.domain,
      "--data",
      other.data,
      "--out",
      bank.out,
      "--base-path",
      `${basePath}/`,
    ];
    expect(await cli(args)).toMatchObject({ code: 0 });
    const host = await fileServer(site, basePath);
    await expectWorking(page, bank, host.url);
    host.close();
  }
  expect(
    Math.max(...listFiles(site).map((file) => fs.statSync(path.join(site, file)).size)),
  ).toBeLessThan(25 * 2 ** 20);

  await bank.build({ asOf: "2030-01-01" });
  const server = await served(bank);
  expect(server.url).toMatch(/\/team\/reports\/$/);
  await expectWorking(page, bank, server.url);
  await server.close();
});
