import { expect } from "@playwright/test";
import { COUNTRIES, figures, figuresBy, selected, YEARS } from "./support/bank-data";
import { choose, marks, open, select, settled, test, visual } from "./support/report";

test("a pivot's subtotals, rest and shares are each computed at their own level", async ({
  page,
  bank,
}) => {
  await open(page, `${bank.url}bank/explore/`);
  await page.getByRole("button", { name: /^Measures/ }).click();
  await page.getByRole("checkbox", { name: "Clients", exact: true }).check();
  await page.keyboard.press("Escape");
  for (const [label, value] of [
    ["Then by", "Channel"],
    ["Columns", "Year"],
    ["Keep", "top 3"],
  ])
    await select(page, label, value);

  const top = Object.entries(figuresBy(selected(""), "country", ["deposits"]))
    .sort(([, [a]], [, [b]]) => b - a)
    .slice(0, 3)
    .map(([country]) => country);
  const line = (link) =>
    [...YEARS.map((year) => `${link}&year=${year}`), link]
      .map((part) => figures(selected(part)))
      .flatMap(({ deposits, clients }) => [deposits, clients]);
  const rest = `All others (${COUNTRIES.length - 3})`;
  const expected = Object.fromEntries([
    ...top.flatMap((country) => [
      [country || "(Blank)", line(`country=${country}`)],
      ...["ATM", "Online"].map((channel) => [
        `${country || "(Blank)"} › ${channel}`,
        line(`country=${country}&channel=${channel}`),
      ]),
    ]),
    [rest, line(top.map((country) => `country!=${country}`).join("&"))],
    ["Total", line("")],
  ]);
  const shown = await marks(page, "explore");
  expect(Object.keys(shown)).toEqual(Object.keys(expected));
  expect(shown).toEqual(expected);

  await page.getByLabel("Percent of total").check();
  expect((await marks(page, "explore"))[rest]).toEqual(
    expected[rest].map((value, column) => value / expected.Total.at(column % 2 ? -1 : -2)),
  );
});

test("pinned visuals can be arranged, named, found again and shared", async ({
  page,
  bank,
  browser,
}) => {
  await open(
    page,
    `${bank.url}bank/explore/?year=2023&explore.chart=bars&explore.measures=net&explore.rows=channel`,
  );
  await page.getByRole("button", { name: "Pin to a page" }).click();
  await page.getByRole("button", { name: "A new page" }).click();
  await page.getByLabel("Page name").fill("Board & co");
  await page.keyboard.press("Enter");
  await page.getByRole("link", { name: "Add a visual" }).click();
  await select(page, "Chart", "Ranking");
  await page.getByRole("button", { name: "Pin to a page" }).click();
  await page.getByRole("button", { name: "Board & co" }).click();
  await choose(page, visual(page, "v2"), "Move earlier");
  await choose(page, visual(page, "v1"), "Make narrower");
  await settled(page);
  const link = page.url();

  await open(page, `${bank.url}bank/`);
  await page.getByRole("button", { name: "Saved views and more" }).click();
  await page.getByRole("menuitem", { name: "Board & co" }).click();
  await expect(page).toHaveURL(link);

  const other = await browser.newPage();
  await open(other, link);
  await expect(other).toHaveTitle("Board & co · Bank");
  await expect(other.locator("[data-visual] h2")).toHaveText([
    "Deposits by country",
    "Net by channel",
  ]);
  expect(await marks(other, "v1")).toEqual(figuresBy(selected("year=2023"), "channel", ["net"]));
  await expect(other.getByRole("button", { name: "Save in this browser" })).toBeVisible();
  await open(other, link.replace("v1.measures=net", "v1.measures=constructor"));
  await expect(other.locator("main").getByRole("alert")).toContainText("no “constructor”");
  await other.close();
});
