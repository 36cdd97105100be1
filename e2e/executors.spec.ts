import { expect } from "@playwright/test";
import { figures, figuresBy, selected } from "./support/bank-data";
import { cards, follow, marks, open, test, visual } from "./support/report";

test("links and clicks need no DuckDB, which starts when a formula does", async ({
  page,
  bank,
}) => {
  const fetched = [];
  page.context().on("request", (request) => fetched.push(request.url()));
  const hasDuckDb = () =>
    fetched.some((url) => /assets\/engine\/(duckdb|parquet|worker)/.test(url));
  const link = "country=Brazil&year=2023";
  for (const address of ["flows/", "watchlist/", "client/?client=C2&", ""])
    await open(page, `${bank.url}bank/${address}${address.includes("?") ? "" : "?"}${link}`);
  expect((await cards(page)).deposits).toBe(figures(selected(link)).deposits);
  expect(hasDuckDb()).toBe(false);

  const formula = encodeURIComponent("TOTALYTD([deposits], calendar[date])");
  await open(
    page,
    `${bank.url}bank/explore/?${link}&explore.chart=cards&explore.measures=M1&M1.name=Ytd&M1.formula=${formula}`,
  );
  expect((await cards(page)).M1).toBe(figures(selected(link)).deposits);
  expect(hasDuckDb()).toBe(true);
});

test("on a phone four times slower, a chart off the screen never shows its old figures", async ({
  page,
  bank,
}) => {
  await page.setViewportSize({ width: 390, height: 500 });
  await (await page.context().newCDPSession(page)).send("Emulation.setCPUThrottlingRate", {
    rate: 4,
  });
  await open(page, `${bank.url}bank/`);
  const ring = visual(page, "types").locator("[data-chart]");
  await expect(ring.locator("path").first()).toBeAttached();
  const before = await ring.innerHTML();
  await follow(page, "country=Norway");
  // It is either hidden or drawn anew.
  expect(
    await ring.evaluate((node) => (node.style.visibility === "hidden" ? "" : node.innerHTML)),
  ).not.toBe(before);
  await ring.scrollIntoViewIfNeeded();
  await expect(ring).toBeVisible();
  expect(await ring.innerHTML()).not.toBe(before);
  expect(await marks(page, "types")).toEqual(
    figuresBy(selected("country=Norway"), "client_type", ["clients"]),
  );
});

/**
 * Opens a slicer on a page without long timers, so that only an answer or an act can end a wait.
 */
async function openCountries(page, bank) {
  await open(page, `${bank.url}bank/?year=2023`);
  await page
    .getByRole("region", { name: "Filters" })
    .getByRole("button", { name: "Country" })
    .click();
  await page.getByRole("option").first().waitFor();
  await page.evaluate(() => {
    const later = window.setTimeout;
    window.setTimeout = (work, delay) => (delay > 50 ? 0 : later(work, delay));
  });
}

test("a click shows its selection together with its figures, so the page does not blink", async ({
  page,
  bank,
}) => {
  await openCountries(page, bank);
  await page.evaluate(() => {
    window.blinks = 0;
    const look = () =>
      (window.blinks += document.querySelectorAll("[data-visual] .skeleton").length);
    new MutationObserver(look).observe(document.querySelector("main"), {
      childList: true,
      subtree: true,
    });
  });
  await page.getByRole("option", { name: "Norway" }).click();
  expect((await cards(page)).deposits).toBe(figures(selected("year=2023&country=Norway")).deposits);
  expect(await page.evaluate(() => window.blinks)).toBe(0);
});

test("a second click before the first is answered keeps both", async ({ page, bank }) => {
  await openCountries(page, bank);
  await page.getByRole("option", { name: /^(Brazil|Norway)/ }).evaluateAll((options) => {
    for (const option of options) option.click();
  });
  expect((await cards(page)).deposits).toBe(
    figures(selected("year=2023&country=Brazil&country=Norway")).deposits,
  );
});
