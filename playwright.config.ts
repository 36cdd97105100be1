import { defineConfig } from "@playwright/test";
import { CHROMIUM_FLAGS, findChromium } from "./scripts/chromium";

/** A test's page is gone before optimising the engine's code could pay. */
const BASELINE_WASM = "--js-flags=--liftoff-only";

/** The specs that `npm test` has time for. */
const CORE = /e2e[\\/](figures|filtering)\.spec/;

export default defineConfig({
  testDir: "e2e",
  timeout: 360_000,
  expect: { timeout: 30_000 },
  workers: 2,
  forbidOnly: true,
  globalSetup: "./test/support/global-setup.ts",
  use: {
    viewport: { width: 1440, height: 900 },
    actionTimeout: 30_000,
    launchOptions: { executablePath: findChromium(), args: [...CHROMIUM_FLAGS, BASELINE_WASM] },
  },
  projects: [
    { name: "local", testMatch: CORE },
    { name: "browser", testIgnore: ["e2e/shared/**", CORE] },
    // Needs the public data sets in ../shared.
    { name: "shared", testDir: "e2e/shared" },
  ],
});
