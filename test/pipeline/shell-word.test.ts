import { execSync } from "node:child_process";
import { expect, test } from "vitest";
import { shellWord } from "../../pipeline/shell-word";

test.each([
  "year=2024",
  "continent=North America",
  "country!=Côte d'Ivoire",
  'band=$5 "or" it\'s `x`',
])("a shell reads %s back", (argument) => {
  expect(execSync(`printf %s ${shellWord(argument)}`, { encoding: "utf8" })).toBe(argument);
});

test("a space gets the quotes that the Windows command prompt knows", () => {
  expect(shellWord("continent=North America")).toBe('"continent=North America"');
});
