import { spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { Command } from "commander";
import { build } from "../pipeline/build/build";
import { printWarnings, summaryText } from "../pipeline/cli/build-command";
import { report } from "../pipeline/cli/main";
import { outOption, progress, wholeNumber } from "../pipeline/cli/options";
import { builtInDomains, domainName, loadDomain } from "../pipeline/domain/domain";
import { PACKAGE_ROOT } from "../pipeline/package";
import { type RunningServer, serve } from "../pipeline/server/serve";
import { discover } from "../pipeline/sources/discover";
import { readSettings } from "../pipeline/sources/settings";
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

function holdsRealData(out: string, domain: string): boolean {
  return currentBuild(warehouseOf(out, domain))?.sample === false;
}

/** The first built-in domain whose files are all in the folder; failing that, the first, to say what is missing. */
async function domainFor(data: string | undefined): Promise<string> {
  const names = builtInDomains();
  for (const name of data ? names : []) {
    const domain = loadDomain(name);
    const look = async (): Promise<unknown> => discover(domain, readSettings(domain, data), data as string);
    if (await look().catch(() => false)) return name;
  }
  return names[0] as string;
}

/** In a process of its own, so that the server answers meanwhile. */
async function buildSample(domain: string, out: string): Promise<void> {
  const script = path.join(PACKAGE_ROOT, "scripts/assay.ts");
  const child = spawn(process.execPath, [...process.execArgv, script, "build", domain, "--out", out], {
    stdio: ["ignore", "ignore", "inherit"],
  });
  const [code] = await once(child, "exit");
  progress(code === 0 ? `The ${domain} report is ready.` : `The ${domain} report could not be built.`);
}

async function start(chosen: string | undefined, options: StartOptions): Promise<void> {
  await ensureApp();
  const first = chosen ?? (await domainFor(options.data));
  if (options.data || !holdsRealData(options.out, domainName(first))) {
    const summary = await build(first, { ...options, progress });
    printWarnings(summary);
    progress(summaryText(summary));
  }
  const { url } = await serveOnFreePort(options);
  console.log(`\nAssay is running at ${url}\nThe ${domainName(first)} report: ${url}${domainName(first)}/\n`);
  const others = chosen || options.data ? [] : builtInDomains().slice(1);
  for (const domain of others) if (!holdsRealData(options.out, domain)) await buildSample(domain, options.out);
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
