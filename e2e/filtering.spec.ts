import { expect } from "@playwright/test";
import { figures, selected } from "./support/bank-data";
import { cards, open, searchOf, select, settled, tableRows, test, visual } from "./support/report";

async function expectView(page, link) {
  await expect.poll(() => searchOf(page).replace(/&highlight\.by=\w+/, "")).toBe(link);
  expect((await cards(page)).deposits).toBe(figures(selected(link)).deposits);
}

test("slicers work by keyboard, and chips remove what they chose", async ({ page, bank }) => {
  await open(page, `${bank.url}bank/`);
  const slicer = page.getByRole("button", { name: "Country" }).first();
  await slicer.press("Enter");
  await page.keyboard.type("cote");
  await page.keyboard.press("Enter");
  await expectView(page, "country=Côte d'Ivoire");
  await page.getByRole("combobox", { name: "Search Country" }).fill("");
  for (const key of ["ArrowDown", "Enter", "Escape"]) await page.keyboard.press(key);
  await expect(slicer).toBeFocused();
  await expectView(page, "country=Côte d'Ivoire&country=Brazil");

  await page.getByRole("button", { name: "Dates" }).click();
  await page.getByLabel("From", { exact: true }).fill("2024-01-01");
  await page.getByRole("button", { name: "Apply" }).click();
  await page.getByRole("button", { name: "Remove Country: Brazil" }).click();
  await expectView(page, "country=Côte d'Ivoire&from=2024-01-01");
  await page.getByRole("button", { name: "Clear all" }).click();
  await expectView(page, "");
});

test("a click on a country, bar or segment filters, and a second click clears", async ({
  page,
  bank,
}) => {
  await open(page, `${bank.url}bank/`);
  const bar = visual(page, "monthly").locator('path[fill="#1f5fa8"]').first();
  const ring = visual(page, "types").locator("[aria-hidden] svg").last();
  const { width, height } = await ring.boundingBox();
  const clicks = {
    "country=Brazil": () => page.locator('path[data-place="BR"]').click(),
    "country=Tokelau": () => page.locator('circle[data-place="TK"]').click(),
    // The band that a hover draws lies over the bar, and lets the click through.
    "month=2022-01": () => bar.click({ force: true }),
    "client_type=<i>Odd</i>": () =>
      ring.click({ position: { x: width / 2 + 10, y: height * 0.12 } }),
  };
  for (const [link, click] of Object.entries(clicks)) {
    await click();
    await expectView(page, link);
    await click();
    await expectView(page, "");
  }
});

test("choosing a month does not move the charts from under the pointer", async ({ page, bank }) => {
  const tops = [];
  for (const link of ["", "?month=2022-01"]) {
    await open(page, `${bank.url}bank/${link}`);
    tops.push((await visual(page, "monthly").boundingBox()).y);
  }
  expect(tops[1]).toBe(tops[0]);
});

test("the view survives Copy link, another browser, reload, Back and Forward", async ({
  page,
  bank,
  browser,
  context,
}) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await open(page, `${bank.url}bank/`);
  await page.getByRole("button", { name: "Year" }).click();
  await page.getByRole("option", { name: "2023" }).click();
  await page.keyboard.press("Escape");
  await select(page, "Measure", "Net");
  await visual(page, "clients").getByRole("button", { name: "Withdrawals" }).click();
  const link = "year=2023&map.measure=net&clients.sort=-withdrawals";
  await page.getByRole("button", { name: "Copy link" }).click();

  const other = await browser.newPage();
  await open(other, await page.evaluate(() => navigator.clipboard.readText()));
  await expectView(other, link);
  expect(await tableRows(other, "clients")).toEqual(await tableRows(page, "clients"));
  await expect(other.getByRole("heading", { name: "Net by country" })).toBeVisible();
  await other.close();

  await page.reload();
  await expectView(page, link);
  for (let step = 0; step < 3; step++) await page.goBack();
  await expectView(page, "");
  await page.goForward();
  await expectView(page, "year=2023");
});

test("a link with a value that the data lacks says so and shows nothing", async ({
  page,
  bank,
}) => {
  await open(page, `${bank.url}bank/?country=Narnia&yeer=2024`);
  await expect(page.locator("main").getByRole("alert")).toContainText(
    /Narnia.*is not in the data.*no filter “yeer”/,
  );
  expect(await cards(page)).toEqual({ deposits: 0, withdrawals: 0, net: 0, clients: 0 });
  await expect(visual(page, "monthly")).toContainText("Nothing matches");
});

test("no frame shows a figure of another selection", async ({ page, bank }) => {
  await open(page, `${bank.url}bank/`);
  await page.evaluate(() => {
    window.frames_seen = new Map();
    const look = () => {
      const value = document.querySelector('[data-measure="deposits"]')?.value;
      if (value) window.frames_seen.set(`${location.search} ${value}`, [location.search, value]);
      requestAnimationFrame(look);
    };
    look();
  });
  await page.getByRole("button", { name: "Country" }).first().click();
  for (const name of ["Brazil", "Norway", "Germany", "Brazil"])
    await page.getByRole("option", { name }).click();
  await expectView(page, "country=Norway&country=Germany");
  await expect.poll(() => page.evaluate(() => window.frames_seen.size)).toBeGreaterThan(1);
  for (const [link, value] of await page.evaluate(() => [...window.frames_seen.values()])) {
    expect(Number(value), link).toBe(figures(selected(link)).deposits);
  }
});

test("the table searches, keeps markup as text and scrolls to its last row", async ({
  page,
  bank,
}) => {
  await open(page, `${bank.url}bank/`);
  await visual(page, "clients")
    .locator("table")
    .evaluate((table) => table.parentElement.scrollTo(0, 1e6));
  await expect(
    visual(page, "clients").locator('tbody tr[aria-rowindex="241"] data').first(),
  ).toBeVisible();
  await page.getByRole("searchbox").pressSequentially("o'neil</");
  await settled(page);
  const { deposits } = figures(selected("client=C0"));
  expect((await tableRows(page, "clients")).map((row) => [row[0], row[4]])).toEqual([
    ["<b>O'Neil</b>", deposits],
    ["Total · 1 row", deposits],
  ]);
  await expect(page.locator("main b")).toHaveCount(0);
});
