import fs from "node:fs";
import path from "node:path";
import { expect } from "@playwright/test";
import { RELEASE, unpackRelease } from "../test/support/release";
import { cards, open, served, test } from "./support/report";

test("links of a release show the same figures, on its warehouse", async ({ page }) => {
  const bank = unpackRelease();
  await bank.build();
  const site = await served(bank);
  for (const [link, figures] of Object.entries(JSON.parse(fs.readFileSync(path.join(RELEASE, "links.json"), "utf8")))) {
    await open(page, site.url + link);
    expect(await cards(page), link).toMatchObject(figures);
    await expect(page.locator("main").getByRole("alert"), link).toHaveCount(0);
    await expect(page.locator("dialog[open]"), link).toHaveCount(Number(/(why|rows)\.measure/.test(link)));
  }
  await site.close();
});
