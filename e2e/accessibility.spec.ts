import AxeBuilder from "@axe-core/playwright";
import { expect } from "@playwright/test";
import { builtInDomains } from "../pipeline/domain/domain";
import { built } from "../test/support/project";
import { follow, open, served, settled, test } from "./support/report";

for (const domain of builtInDomains()) {
  test(`axe finds nothing on any page of ${domain}, in either theme, and none is wider than a phone`, async ({
    page,
  }) => {
    test.slow();
    const site = await served(await built(domain, {}, { data: undefined }));
    const { report, members } = site.manifest();
    const expectNoViolations = async (where) => {
      await settled(page);
      for (const colorScheme of ["light", "dark"]) {
        await page.emulateMedia({ colorScheme });
        const axe = new AxeBuilder({ page });
        // The themes differ in their colours alone.
        if (colorScheme === "dark") axe.withRules(["color-contrast", "link-in-text-block"]);
        const { violations } = await axe.analyze();
        expect(
          violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 200)}`),
          `${where}, ${colorScheme}`,
        ).toEqual([]);
      }
      await page.setViewportSize({ width: 390, height: 844 });
      await expect
        .poll(() => page.evaluate(() => document.documentElement.scrollWidth), where)
        .toBe(390);
      await page.setViewportSize({ width: 1440, height: 900 });
    };
    for (const path of [
      "",
      `${domain}/quality/`,
      `${domain}/explore/`,
      ...report.pages.map(({ id }) => `${domain}/${id}/`),
    ]) {
      await open(page, site.url + path);
      if (await page.getByText("Choose a row below").count())
        await page.locator("tbody a").first().click();
      await expectNoViolations(path);
    }
    const [measure] = Object.keys(report.measures);
    for (const dialog of ["why", "rows"]) {
      await follow(page, `year=${members.year.at(-1).value}&${dialog}.measure=${measure}`);
      await expectNoViolations(dialog);
    }
    await site.close();
  });
}
