import path from "node:path";
import { expect } from "@playwright/test";
import { PACKAGE_ROOT } from "../pipeline/package";
import { built } from "../test/support/project";
import { seeded } from "../test/support/random";
import { COUNTRIES, figures, figuresBy, selected, TYPES, YEARS } from "./support/bank-data";
import {
  cards,
  choose,
  download,
  follow,
  open,
  served,
  settled,
  test,
  visual,
} from "./support/report";

const DOMAIN = path.join(PACKAGE_ROOT, "test/cases/figures");

test("what only a browser can show: lone points, partial periods, one grid, and looked-up members", async ({
  page,
}) => {
  const site = await served(await built(DOMAIN, {}, { data: path.join(DOMAIN, "data") }));
  const go = async (name) => {
    await page.getByRole("link", { name, exact: true }).click();
    await settled(page);
  };
  await open(page, `${site.url}figures/lone_points/`);
  const dots = visual(page, "line").locator('[data-chart] path[transform^="matrix"]');
  const widths = () =>
    dots.evaluateAll((all) => all.map((dot) => dot.getBoundingClientRect().width));
  await expect.poll(async () => (await widths()).filter((width) => width >= 5).length).toBe(9);

  await go("Part months");
  const dashed = visual(page, "bars").locator("[data-chart] path[stroke-dasharray]");
  await expect(dashed).toHaveCount(2);
  await dashed.last().hover();
  await expect(visual(page, "bars").locator("[data-chart]")).toContainText(
    /Partial: 1\s–\s4 Jun 2025/,
  );

  await go("Exports");
  const ring = visual(page, "ring");
  await expect(ring.locator("li")).toHaveText([
    "Billing10062.5%",
    "Network5031.3%",
    "Printers106.3%",
  ]);
  expect(String(await download(page, ring, "Download CSV"))).toContain(
    "Team,Hours,Share\r\nBilling,100,0.625\r\n",
  );
  await choose(page, ring, "View as table");
  await expect(ring.locator("tbody tr")).toHaveText([
    "Billing10062.50%",
    "Network5031.25%",
    "Printers106.25%",
  ]);

  await go("Unknown member");
  await follow(page, "route=oslo-pisa");
  expect(await cards(page)).toEqual({ fares: 49 });
  await expect(page.locator("main").getByRole("alert")).toHaveCount(0);
  await follow(page, "route=Oslo-Piza");
  await expect(page.locator("main").getByRole("alert")).toHaveText(
    "Route “Oslo-Piza” is not in the data, so it matches nothing.",
  );
  await site.close();
});

/** Runs in the page. Notes the address and the figures in view, in every frame. */
function recordFrames() {
  window.frameLog = [];
  const figureOf = (data) => (data && !data.closest(".opacity-0") ? Number(data.value) : undefined);
  const record = () => {
    const marks = [...document.querySelectorAll('[data-visual="monthly"] [data-member]')];
    window.frameLog.push({
      link: location.search.slice(1),
      card: figureOf(document.querySelector('[data-measure="deposits"]')),
      table: figureOf(document.querySelectorAll('[data-visual="clients"] tfoot data')[1]),
      months: marks.flatMap((mark) => {
        const figure = figureOf(mark.querySelector("data"));
        return figure === undefined ? [] : [[mark.dataset.member, [figure]]];
      }),
    });
    requestAnimationFrame(record);
  };
  record();
}

/**
 * Runs in the page. Some answers then come in time to be drawn with their selection, and some do
 * not.
 */
function delaySomeQueries() {
  const { postMessage } = Worker.prototype;
  Worker.prototype.postMessage = function (message) {
    const isLate = message.type === "run" && message.id % 19 === 0;
    setTimeout(() => postMessage.call(this, message), isLate ? 200 : 0);
  };
}

test("during quick clicks, no frame shows a figure under a selection that it was not computed for", async ({
  page,
  bank,
}) => {
  const random = seeded(16);
  await open(page, `${bank.url}bank/?year=2023`);
  await page.evaluate(recordFrames);
  await page.evaluate(delaySomeQueries);
  for (const [slicer, values] of [
    ["Country", COUNTRIES.filter(Boolean)],
    ["Year", YEARS],
    ["Client type", TYPES],
  ]) {
    await page
      .getByRole("button", { name: new RegExp(`^${slicer}`) })
      .first()
      .click();
    for (let click = 0; click < 10; click++) {
      await page
        .getByRole("option", { name: new RegExp(`^${random.one(values)}`) })
        .dispatchEvent("click");
      await page.waitForTimeout(random.one([0, 0, 30, 120, 400]));
    }
    await page.keyboard.press("Escape");
  }
  await settled(page);
  const frames = await page.evaluate(() => [
    ...new Set(window.frameLog.map((frame) => JSON.stringify(frame))),
  ]);
  const shown = frames.map((frame) => JSON.parse(frame));
  for (const { link, card, table, months } of shown) {
    const rows = selected(link);
    for (const figure of [card, table])
      if (figure !== undefined) expect(figure, link).toBe(figures(rows).deposits);
    if (months.length > 0)
      expect(Object.fromEntries(months), link).toEqual(figuresBy(rows, "month", ["deposits"]));
  }
  expect(shown.filter(({ card }) => card === undefined).length).toBeGreaterThan(3);
  expect(
    new Set(shown.filter(({ card }) => card !== undefined).map(({ link }) => link)).size,
  ).toBeGreaterThan(3);
});
