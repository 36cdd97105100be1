// npm test [-- <suite>]: Vitest, then Playwright. Their JSON reports go to .cache/results for CI to
// count.
import { spawnSync } from "node:child_process";
import { ensureChromium } from "./chromium";

const BROWSER_SUITES = ["local", "browser", "shared"];
const suite = process.argv[2] ?? "local";
const results = `.cache/results/${suite}`;

function run(script: string, args: string[], env: Record<string, string> = {}): boolean {
  return (
    spawnSync(process.execPath, [`node_modules/${script}`, ...args], {
      stdio: "inherit",
      env: { ...process.env, ...env },
    }).status === 0
  );
}

ensureChromium();
const passed = [
  suite === "browser" ||
    run("vitest/vitest.mjs", [
      "run",
      `--project=${suite}`,
      "--reporter=default",
      "--reporter=json",
      `--outputFile=${results}-vitest.json`,
    ]),
  !BROWSER_SUITES.includes(suite) ||
    run("@playwright/test/cli.js", ["test", `--project=${suite}`, "--reporter=list,json"], {
      PLAYWRIGHT_JSON_OUTPUT_FILE: `${results}-playwright.json`,
    }),
];
process.exitCode = passed.every(Boolean) ? 0 : 1;
