import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { expectAnswers } from "../support/expected";
import { cli, SHARED, temporaryFolder } from "../support/project";

test.each([
  ["bank", "bank"],
  ["bank-statement", "bank"],
])("%s gives its expected answers", async (set, domain) => {
  const out = temporaryFolder();
  const { code, stderr } = await cli([
    "build",
    domain,
    "--data",
    path.join(SHARED, "data", set),
    "--out",
    out,
  ]);
  expect(code, stderr).toBe(0);
  await expectAnswers(set, domain, out);
});

describe("formulas on the bank's data", () => {
  const out = temporaryFolder();
  const file = path.join(SHARED, "expected/formulas/bank.json");
  beforeAll(
    () => cli(["build", "bank", "--data", path.join(SHARED, "data/bank"), "--out", out]),
    120_000,
  );

  test.each(JSON.parse(fs.readFileSync(file, "utf8")))(
    "$formula",
    async ({ formula, by, where, rows }) => {
      const flags = [
        ...by.flatMap((name) => ["--by", name]),
        ...where.flatMap((filter) => ["--where", filter]),
      ];
      const asked = ["--measures", "x", "--define", `x = ${formula}`, "--format", "json", ...flags];
      const { stdout, stderr } = await cli(["query", "bank", "--out", out, ...asked]);
      expect(stderr).toBe("");
      const near = (value) => (typeof value === "number" ? expect.closeTo(value, 5) : value);
      const sorted = (all) => all.toSorted((a, b) => String(a[0]).localeCompare(String(b[0])));
      expect(sorted(JSON.parse(stdout).map(Object.values))).toEqual(
        sorted(rows).map((row) => row.map(near)),
      );
    },
  );
});
