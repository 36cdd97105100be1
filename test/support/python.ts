import { execFileSync } from "node:child_process";
import path from "node:path";
import { PACKAGE_ROOT } from "../../pipeline/package";

/** Runs a script in the Python that `.ci/install` sets up, and parses the JSON that it prints. */
export function python(script, ...args) {
  const interpreter = path.join(PACKAGE_ROOT, ".cache/python/bin/python");
  return JSON.parse(
    execFileSync(interpreter, ["-W", "ignore", "-c", script, ...args], {
      encoding: "utf8",
      maxBuffer: 1 << 28,
    }),
  );
}
