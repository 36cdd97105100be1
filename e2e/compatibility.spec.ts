import { expect } from "@playwright/test";
import { RELEASES, readRelease, unpackRelease } from "../test/support/release";
import { cards, open, served, test } from "./support/report";

for (const version of RELEASES) {
  test(`links of ${version} show the same figures, on its warehouse`, async ({ page }) => {
    const bank = unpackRelease(version);
    await bank.build({ asOf: "2024-05-01" });
    const site = await served(bank);
    for (const [link, figures] of Object.entries(JSON.parse(readRelease(version, "links.json")))) {
      await open(page, site.url + link);
      expect(await cards(page), link).toMatchObject(figures);
      await expect(page.locator("main").getByRole("alert"), link).toHaveCount(0);
      await expect(page.locator("dialog[open]"), link).toHaveCount(
        Number(/(why|rows)\.measure/.test(link)),
      );
    }
    await site.close();
  });
}
