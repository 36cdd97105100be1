import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { explain, levelOf } from "../../lib/analysis/drivers";
import french from "../../lib/words/fr.json";
import { builtInDomains, loadDomain } from "../../pipeline/domain/domain";
import { listFiles } from "../../pipeline/files";
import { PACKAGE_ROOT } from "../../pipeline/package";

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
    fc.record({
      value: fc.integer({ min: -999, max: 999 }),
      weight: fc.integer({ min: 1, max: 99 }),
    }),
    { minKeys: 1 },
  );
  fc.assert(
    fc.property(members, members, fc.boolean(), (before, after, isRatio) => {
      const sides = [before, after].map(
        (side) =>
          new Map(
            Object.entries(side).map(([name, { value, weight }]) => [
              name,
              isRatio ? { value, weight } : { value },
            ]),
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
  const placeholders = (text) =>
    [...(text?.matchAll(/\{(\w+)/g) ?? [["", "missing"]])].map((match) => match[1]).sort();
  const expectAll = (phrases, dictionary) =>
    expect(
      phrases.filter(
        (phrase) =>
          phrase && String(placeholders(dictionary[phrase])) !== String(placeholders(phrase)),
      ),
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
    const titles = report.pages
      .flatMap((page) => [page, ...page.visuals])
      .map(({ title }) => title);
    expectAll(
      [
        ...titles,
        ...[...measures, ...dimensions].flatMap(({ label, description }) => [label, description]),
      ],
      report.translations.fr,
    );
    expect(measures.filter(({ description }) => !description)).toEqual([]);
  }
});
