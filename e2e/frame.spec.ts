import { expect } from "@playwright/test";
import { figures, figuresBy, selected } from "./support/bank-data";
import { cards, open, test, visual } from "./support/report";

test("the home page leads to the report", async ({ page, bank }) => {
  await open(page, bank.url);
  await page.getByRole("link", { name: /Bank/ }).click();
  await expect(page).toHaveTitle("Overview · Bank");
});

test("the first view needs no engine, and a failed engine can be retried", async ({
  page,
  context,
  bank,
}) => {
  await context.route("**/assets/engine/**", (route) => route.abort());
  await open(page, `${bank.url}bank/`);
  expect((await cards(page)).deposits).toBe(figures(selected("")).deposits);
  await page.locator('path[data-place="BR"]').click();
  await expect(visual(page, "cards")).toContainText("could not be computed");
  await context.unroute("**/assets/engine/**");
  await visual(page, "cards").getByRole("button", { name: "Retry" }).click();
  expect((await cards(page)).deposits).toBe(figures(selected("country=Brazil")).deposits);
});

test("every country is on the map or listed as not placed", async ({ page, bank }) => {
  await open(page, `${bank.url}bank/`);
  const places = await page
    .locator("[data-place]")
    .evaluateAll((all) => all.map((mark) => mark.dataset.place));
  expect([...new Set(places)].sort()).toEqual(["BR", "CI", "DE", "NO", "TK"]);
  await expect(visual(page, "map").getByText("Not placed")).toContainText(
    /Atlantis 34.*\(Blank\) 34/,
  );
});

test("tooltips give the exact figure and keep markup as text", async ({ page, bank }) => {
  await open(page, `${bank.url}bank/`);
  const [deposits] = figuresBy(selected(""), "month", ["deposits"])["2022-01"];
  await visual(page, "monthly").locator('path[fill="#1f5fa8"]').first().hover();
  await expect(visual(page, "monthly").locator("[aria-hidden]").last()).toContainText(
    deposits.toLocaleString("en", { minimumFractionDigits: 2 }),
  );
  const ring = await visual(page, "types").locator("svg").last().boundingBox();
  await page.mouse.move(ring.x + ring.width / 2 + 10, ring.y + ring.height * 0.12);
  await expect(visual(page, "types").getByText("<i>Odd</i>")).toHaveCount(2);
  await expect(page.locator("main i")).toHaveCount(0);
});

test("nothing is wider than a phone", async ({ page, bank }) => {
  await page.setViewportSize({ width: 390, height: 844 });
  await open(page, `${bank.url}bank/?country=Côte d'Ivoire&year=2024`);
  await page.getByRole("button", { name: "Dates" }).click();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
});
