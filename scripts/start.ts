import { Command } from "commander";
import { build } from "../pipeline/build/build";
import { printWarnings, summaryText } from "../pipeline/cli/build-command";
import { report } from "../pipeline/cli/main";
import { outOption, progress, wholeNumber } from "../pipeline/cli/options";
import { builtInDomains } from "../pipeline/domain/domain";
import { type RunningServer, serve } from "../pipeline/server/serve";
import { currentBuild, warehouseOf } from "../pipeline/warehouse/warehouse";
import { ensureApp } from "./build-app";

interface StartOptions {
  data?: string;
  out: string;
  port?: number;
  host: string;
}

const FIRST_PORT = 3000;

async function serveOnFreePort(options: StartOptions): Promise<RunningServer> {
  if (options.port !== undefined) return serve({ ...options, port: options.port });
  return serve({ ...options, port: FIRST_PORT }).catch(() => serve({ ...options, port: 0 }));
}

async function start(chosen: string | undefined, options: StartOptions): Promise<void> {
  await ensureApp();
  const domain = chosen ?? (builtInDomains()[0] as string);
  const holdsRealData = currentBuild(warehouseOf(options.out, domain))?.sample === false;
  if (options.data || !holdsRealData) {
    const summary = await build(domain, { ...options, progress });
    printWarnings(summary);
    progress(summaryText(summary));
  }
  const { url } = await serveOnFreePort(options);
  console.log(`\nAssay is running at ${url}\nThe ${domain} report: ${url}${domain}/`);
}

await new Command("npm start --")
  .argument("[domain]", "the domain to build")
  .option("--data <dir>", "the folder of your own files (default: a generated sample)")
  .addOption(outOption())
  .option("--port <number>", `the port to listen on (default: ${FIRST_PORT}, or a free one)`, wholeNumber(0, 65_535))
  .option("--host <host>", "the address to listen on", "127.0.0.1")
  .exitOverride()
  .action(start)
  .parseAsync()
  .catch((error: unknown) => {
    process.exitCode = report(error);
  });
