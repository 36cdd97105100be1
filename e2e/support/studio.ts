import AxeBuilder from "@axe-core/playwright";
import { expect } from "@playwright/test";
import { launchStudio } from "../../test/support/studio";
import { test as base, settled } from "./report";

export const test = base.extend({
  studio: async ({ page }, use) => {
    const studio = await launchStudio();
    await page.goto(studio.url);
    await page.getByRole("heading", { name: "Drop your data here" }).waitFor();
    await use(studio);
    await studio.stop();
  },
});

export const button = (within, name) =>
  within.getByRole("button", { name, exact: typeof name === "string" });

export async function saved(page) {
  await expect(page.getByRole("navigation", { name: "Studio" })).toHaveAttribute(
    "aria-busy",
    "false",
    {
      timeout: 90_000,
    },
  );
  await settled(page);
}

export async function goTo(page, step) {
  await button(page.getByRole("navigation", { name: "Studio" }), step).click();
  await saved(page);
}

/** `files` are contents by name. */
export function choose(page, files) {
  const list = Object.entries(files).map(([name, text]) => ({
    name,
    mimeType: "text/csv",
    buffer: Buffer.from(text),
  }));
  return page.getByLabel("Choose files").setInputFiles(list);
}

export async function buildReport(page) {
  await button(page, "Build report").click({ timeout: 90_000 });
  await page.locator("data[data-measure]").first().waitFor();
  await saved(page);
}

export async function submit(page, name) {
  await button(page.getByRole("dialog"), name).click();
  await expect(page.getByRole("dialog")).toHaveCount(0);
  await saved(page);
}

export async function expectAccessible(page) {
  const { violations } = await new AxeBuilder({ page }).analyze();
  expect(
    violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 160)}`)),
  ).toEqual([]);
}
