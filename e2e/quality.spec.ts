import { expect } from "@playwright/test";
import { BANK, LENIENT, ROWS, transactions } from "../test/support/bank";
import { built } from "../test/support/project";
import { cards, open, served, settled, test } from "./support/report";

test("the quality page follows rows and amounts from the files to the report", async ({ page }) => {
  const rows = transactions(...ROWS, ROWS[0], "SECRET,A1,C1,-7.00,0,2024-01-01,,");
  const site = await served(await built("bank", { ...BANK, ...LENIENT, "transactions.csv": rows }));
  await open(page, `${site.url}bank/`);
  await page.getByRole("link", { name: "Data quality: 2 warnings" }).click();
  await settled(page);
  await page.reload();
  const stage = (name) => page.locator(`[data-source="transactions"] [data-stage="${name}"]`);
  await expect(stage("Loaded")).toContainText(/6 rows.*€393\.20/);
  await expect(stage("Duplicate")).toContainText(/1 row.*€100\.10/);
  await expect(stage("Quarantined")).toContainText(/1 row.*-€7\.00/);
  for (const name of ["Kept", "gold.fact_transaction", "In this report"])
    await expect(stage(name)).toContainText(/4 rows.*€300\.10.*€80\.20/);
  await expect(page.getByRole("region", { name: "Quarantine" })).toContainText("Negative amount1");
  await expect(page.getByRole("region", { name: "Files" })).toContainText("transactions.csv");
  await expect(page.getByRole("region", { name: "Lineage" })).toContainText(
    /gold\.kpi_monthly.*gold\.fact_transaction/,
  );
  await expect(page.locator('[data-status="warning"]').last()).toContainText(/client owns its account.*1 row/);
  const facts = await (await page.request.get(`${site.url}bank/${site.manifest().quality}`)).text();
  expect(facts).not.toMatch(/SECRET|Lovelace|example\.com|Atlantis|T4/);
  await site.close();
});

test("an open tab keeps its build across a publish, and offers the new one", async ({ page, context }) => {
  const site = await served(await built("bank", BANK));
  // Its data arrives only after the next build is out.
  let release;
  const published = new Promise((resolve) => {
    release = resolve;
  });
  await context.route("**/*.parquet", (route) => published.then(() => route.continue()));
  await open(page, `${site.url}bank/`);
  site.write({ "transactions.csv": transactions(...ROWS, "T5,A1,C1,1000.00,0,2024-01-01,,") });
  await site.build();
  release();

  await page.getByRole("button", { name: "Gold" }).click();
  expect((await cards(page)).deposits).toBe(100.1);
  await page.getByRole("button", { name: "New data: refresh" }).click();
  await expect(page.locator('[data-measure="deposits"]')).toHaveAttribute("value", "1100.10");
  await site.close();
});
