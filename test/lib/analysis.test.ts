import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compare, periodOfSelection } from "../../lib/analysis/comparison";
import { explain, levelOf } from "../../lib/analysis/drivers";
import { planCards } from "../../lib/query/card-queries";
import french from "../../lib/words/fr.json";
import { builtInDomains, loadDomain } from "../../pipeline/domain/domain";
import { listFiles } from "../../pipeline/files";
import { PACKAGE_ROOT } from "../../pipeline/package";

const DATA = { from: "2022-05-20", to: "2025-03-12" };
const range = (text) => Object.fromEntries(text.split(" ").map((date, index) => [["from", "to"][index], date]));

test.each([
  ["2024-03-01 2024-03-31", "previous", "2024-03-01 2024-03-31", "2024-02-01 2024-02-29", false],
  ["2025-02-01 2025-02-28", "last_year", "2025-02-01 2025-02-28", "2024-02-01 2024-02-29", false],
  ["2024-04-01 2024-06-30", "previous", "2024-04-01 2024-06-30", "2024-01-01 2024-03-31", false],
  ["2024-03-10 2024-03-19", "previous", "2024-03-10 2024-03-19", "2024-02-29 2024-03-09", false],
  ["2025-03-01 2025-03-31", "previous", "2025-03-01 2025-03-12", "2025-02-01 2025-02-12", true],
  ["2025-01-01 2025-12-31", "previous", "2025-01-01 2025-03-12", "2024-01-01 2024-03-12", true],
  ["2023-01-01 2023-12-31", "previous", "2023-05-01 2023-12-31", "2022-05-01 2022-12-31", true],
])("%s against %s", (period, basis, current, earlier, isPartial) => {
  expect(compare(range(period), DATA, basis)).toEqual({ current: range(current), earlier: range(earlier), isPartial });
});

test("each card is compared within the dates of its own data", () => {
  const [visits, claims] = [{ fact: "visits" }, { fact: "claims" }];
  const measures = { fee: { value: visits }, claimed: { value: claims }, share: { value: claims, divisor: visits } };
  const dates = { visits: range("2025-01-05 2026-06-30"), claims: range("2025-02-01 2026-07-20") };
  const report = { measures, facts: { visits: { date: "visits.day" }, claims: { date: "claims.day" } } };
  const view = { selection: { filters: {} }, options: { "cards.trend": "all" } };
  const { compared } = planCards({ report, dates }, { id: "cards", measures: Object.keys(measures) }, view);
  expect(compared.map((cards) => [cards.measures, cards.comparison.earlier, cards.comparison.current])).toEqual([
    [["fee", "share"], range("2026-05-01 2026-05-31"), range("2026-06-01 2026-06-30")],
    [["claimed"], range("2026-06-01 2026-06-20"), range("2026-07-01 2026-07-20")],
  ]);
});

test("there is no comparison without an earlier period, or for a broken one", () => {
  expect(compare(range("2022-01-01 2022-12-31"), DATA, "previous")).toBeUndefined();
  const years = (...include) => periodOfSelection({ filters: { year: { include, exclude: [] } } }, DATA);
  expect(years("2024", "2023")).toEqual(range("2023-01-01 2024-12-31"));
  expect(years("2022", "2024")).toBeUndefined();
});

test("a ratio's change splits into mix and rate", () => {
  const side = (a, b) =>
    new Map([
      ["a", a],
      ["b", b],
    ]);
  // Neither rate moves; only the weight shifts to the dearer member.
  const { drivers, overlap } = explain(
    [
      { value: 150, weight: 100 },
      { value: 180, weight: 100 },
    ],
    side({ value: 50, weight: 50 }, { value: 100, weight: 50 }),
    side({ value: 20, weight: 20 }, { value: 160, weight: 80 }),
  );
  expect(drivers.map(({ rate }) => rate)).toEqual([0, 0]);
  expect([drivers[0].mix + drivers[1].mix, overlap]).toEqual([expect.closeTo(0.3), 0]);
});

test("the parts of a sum or a ratio add up to the whole change, with no overlap", () => {
  const members = fc.dictionary(
    fc.constantFrom(..."abcde"),
    fc.record({ value: fc.integer({ min: -999, max: 999 }), weight: fc.integer({ min: 1, max: 99 }) }),
    { minKeys: 1 },
  );
  fc.assert(
    fc.property(members, members, fc.boolean(), (before, after, isRatio) => {
      const sides = [before, after].map(
        (side) =>
          new Map(
            Object.entries(side).map(([name, { value, weight }]) => [name, isRatio ? { value, weight } : { value }]),
          ),
      );
      const totals = sides.map((side) =>
        [...side.values()].reduce((a, b) => ({
          value: a.value + b.value,
          weight: isRatio ? a.weight + b.weight : undefined,
        })),
      );
      const { drivers, overlap } = explain(totals, ...sides);
      expect(Math.abs(overlap)).toBeLessThan(1e-9);
      expect(drivers.reduce((sum, { change }) => sum + change, 0)).toBeCloseTo(
        levelOf(totals[1]) - levelOf(totals[0]),
        8,
      );
    }),
    { seed: 8 },
  );
});

test("every phrase of the app and of the built-in reports is in French, with the same placeholders", () => {
  const code = ["components", "lib"].flatMap((folder) =>
    listFiles(path.join(PACKAGE_ROOT, folder)).map((file) =>
      fs.readFileSync(path.join(PACKAGE_ROOT, folder, file), "utf8"),
    ),
  );
  const placeholders = (text) => [...(text?.matchAll(/\{(\w+)/g) ?? [["", "missing"]])].map((match) => match[1]).sort();
  const expectAll = (phrases, dictionary) =>
    expect(
      phrases.filter((phrase) => phrase && String(placeholders(dictionary[phrase])) !== String(placeholders(phrase))),
    ).toEqual([]);
  expectAll(
    [...code.join().matchAll(/\bt\(\s*"([^"]+)"/g)].map((match) => match[1]),
    french,
  );
  for (const { report, sources, models } of builtInDomains().map(loadDomain)) {
    expectAll(
      [...sources, ...models].flatMap(({ checks }) => checks.map(({ name }) => name)),
      report.translations.fr,
    );
    const measures = Object.values(report.measures).filter(({ isInternal }) => !isInternal);
    const dimensions = Object.values(report.dimensions).filter(
      ({ isInternal, fields }) => !isInternal && fields.length > 0,
    );
    const titles = report.pages.flatMap((page) => [page, ...page.visuals]).map(({ title }) => title);
    expectAll(
      [...titles, ...[...measures, ...dimensions].flatMap(({ label, description }) => [label, description])],
      report.translations.fr,
    );
    expect(measures.filter(({ description }) => !description)).toEqual([]);
  }
});
