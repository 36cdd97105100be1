// The CLI in a checkout: the same as the packaged one, but it first makes sure that the app is
// built.
import { main } from "../pipeline/cli/main";
import { ensureApp } from "./build-app";

const args = process.argv.slice(2);
if (args[0] !== "sql") await ensureApp();
process.exitCode = await main(args);
