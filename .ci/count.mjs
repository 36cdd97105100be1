// Adds up the runners' JSON reports. A skipped test counts as failed: nothing may be skipped in CI.
import fs from "node:fs";

const folder = ".cache/results";
let passed = 0;
let failed = 0;
for (const name of fs.readdirSync(folder)) {
  const report = JSON.parse(fs.readFileSync(`${folder}/${name}`, "utf8"));
  if (report.stats) {
    passed += report.stats.expected;
    failed +=
      report.stats.unexpected + report.stats.flaky + report.stats.skipped + report.errors.length;
  } else {
    const unloadable = report.testResults.filter(
      (file) => file.status === "failed" && file.assertionResults.length === 0,
    );
    passed += report.numPassedTests;
    failed += report.numTotalTests - report.numPassedTests + unloadable.length;
  }
}
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 || passed === 0 ? 1 : 0;
