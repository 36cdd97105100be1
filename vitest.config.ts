import { defineConfig } from "vitest/config";

const suite = (name: string, folders: string): object => ({
  extends: true,
  test: { name, include: [`test/${folders}/**/*.test.ts`] },
});

export default defineConfig({
  test: {
    testTimeout: 300_000,
    hookTimeout: 300_000,
    maxWorkers: 2,
    globalSetup: "test/support/global-setup.ts",
    projects: [
      suite("local", "{lib,pipeline}"),
      // Needs the public data sets in ../shared.
      suite("shared", "shared"),
      // Needs what .ci/install installs, and takes minutes.
      suite("servers", "servers"),
      // Needs git and the npm registry.
      suite("package", "package"),
      // Needs what .ci/install-cluster fetches, and the shared data.
      suite("cluster", "cluster"),
    ],
  },
});
