import path from "node:path";
import { expect, test } from "vitest";
import { expectAnswers } from "../support/expected";
import { cli, SHARED, temporaryFolder } from "../support/project";

test.each([
  ["bank", "bank"],
  ["bank-statement", "bank"],
])("%s gives its expected answers", async (set, domain) => {
  const out = temporaryFolder();
  const { code, stderr } = await cli(["build", domain, "--data", path.join(SHARED, "data", set), "--out", out]);
  expect(code, stderr).toBe(0);
  await expectAnswers(set, domain, out);
});
