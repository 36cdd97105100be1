import fs from "node:fs";
import path from "node:path";
import { expect } from "@playwright/test";
import { SHARED } from "../../test/support/project";
import { buildAndQuery } from "../../test/support/studio";
import { cards } from "../support/report";
import { buildReport, button, test } from "../support/studio";

const expected = JSON.parse(
  fs.readFileSync(path.join(SHARED, "expected/first-report.json"), "utf8"),
);

for (const name of ["superstore", "adventureworks"]) {
  test(`${name} goes from its folder to a report, which assay build makes again`, async ({
    page,
    studio,
  }) => {
    const [chooser] = await Promise.all([
      page.waitForEvent("filechooser"),
      button(page, "Choose a folder").click(),
    ]);
    await chooser.setFiles(path.join(SHARED, "data", name));
    await expect(
      page.getByText(expected[name].rows.toLocaleString("en"), { exact: true }),
    ).toBeVisible({
      timeout: 90_000,
    });
    await buildReport(page);
    const shown = await cards(page);
    for (const [measure, figure] of Object.entries<number>(expected[name].cards))
      expect(shown[measure]).toBeCloseTo(figure, 2);

    const stdout = await buildAndQuery(studio.folder, ["--measures", Object.keys(shown).join()]);
    expect(stdout.trim().split("\n")[1].split(",").map(Number)).toEqual(Object.values(shown));
  });
}
