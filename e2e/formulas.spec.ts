import AxeBuilder from "@axe-core/playwright";
import { expect } from "@playwright/test";
import { figures, selected } from "./support/bank-data";
import { cards, marks, open, searchOf, settled, test } from "./support/report";

const deposits = (link) => figures(selected(link)).deposits;

test("a reader writes a measure, and it lives in the link and on their page", async ({
  page,
  bank,
}) => {
  await open(
    page,
    `${bank.url}bank/explore/?year=2023&explore.measures=deposits&explore.rows=channel`,
  );
  await page.getByRole("button", { name: "New measure" }).click();
  const dialog = page.getByRole("dialog");
  const editor = dialog.getByRole("textbox", { name: "Formula" });
  await editor.pressSequentially("2 * [depozits]");
  await expect(dialog.getByRole("status")).toContainText("Did you mean [deposits]?");
  await expect(editor.locator(".cm-lintRange-error")).toHaveText("[depozits]");
  await expect(dialog.getByRole("button", { name: "Use the measure" })).toBeDisabled();

  await editor.fill("");
  await editor.pressSequentially("2 * [Dep");
  await dialog.getByRole("option", { name: "[Deposits]" }).click();
  await dialog.getByLabel("Name").fill("Twice");
  await expect(dialog.locator("tbody data").last()).toHaveAttribute(
    "value",
    (2 * deposits("year=2023")).toFixed(2),
  );
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
  await dialog.getByRole("button", { name: "Use the measure" }).click();
  await expect.poll(() => searchOf(page)).toContain("M1.formula=2 * [Deposits]");
  const online = deposits("year=2023&channel=Online");
  expect((await marks(page, "explore")).Online).toEqual([online, 2 * online]);

  await page.getByRole("button", { name: "Edit Twice" }).click();
  await dialog.getByRole("button", { name: "Share of total" }).click();
  await dialog.getByRole("button", { name: "Use the measure" }).click();
  await page.getByRole("button", { name: "Pin to a page" }).click();
  await page.getByRole("button", { name: "A new page" }).click();
  await settled(page);
  await open(page, page.url());
  expect((await marks(page, "v1")).Online).toEqual([
    online,
    expect.closeTo(online / deposits("year=2023"), 10),
  ]);
});

test("a link's faulty formula is said, and shows no figure", async ({ page, bank }) => {
  await open(
    page,
    `${bank.url}bank/explore/?explore.chart=cards&explore.measures=M1&M1.formula=SUM(nowhere[x])`,
  );
  await expect(page.locator("main").getByRole("alert")).toContainText("There is no table nowhere");
  expect(await cards(page)).toEqual({});
});

test("a relative range shows its dates, and stays relative in the link", async ({ page, bank }) => {
  const year = Number(bank.manifest().today.slice(0, 4)) - 1;
  await open(page, `${bank.url}bank/`);
  await page.getByRole("button", { name: /^Dates/ }).click();
  await page.getByRole("button", { name: `Last year ${year}` }).click();
  await expect.poll(() => searchOf(page)).toBe("dates=last_year");
  await expect(page.getByRole("list", { name: "Active filters" })).toContainText(
    `Last year (${year})`,
  );
  expect((await cards(page)).deposits).toBe(deposits(`year=${year}`));
});
