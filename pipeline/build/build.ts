import fs from "node:fs";
import path from "node:path";
import { today } from "../../lib/calendar";
import { checkSources, checkTables } from "../checks/run-checks";
import type { Domain } from "../domain/domain";
import { loadDomain } from "../domain/domain";
import { openDuckDb } from "../engines/duckdb";
import { runModels } from "../models/run-models";
import { checkFields } from "../publish/fields";
import { publicationInputs, publish } from "../publish/publish";
import { writeSample } from "../sample";
import { mergeSilver } from "../silver/merge";
import { loadBronze } from "../sources/load";
import type { Settings } from "../sources/settings";
import { readSettings } from "../sources/settings";
import type { Publication } from "../warehouse/build-record";
import { commit, discardUncommitted, settle } from "../warehouse/commit";
import { withWriteLock } from "../warehouse/lock";
import { attachTables, requireBuild, scratchFolder, warehouseOf } from "../warehouse/warehouse";
import type { BuildContext } from "./context";
import { advanceAsOf, startDraft } from "./draft";
import { type BuildSummary, summarise } from "./summary";

export interface BuildOptions {
  out: string;
  /** Without it, the domain's sample is used. */
  data?: string;
  asOf?: string;
  fullRefresh?: boolean;
  /** In bytes. Work that does not fit spills to disk. */
  memory?: number;
  /** Receives one line for each step. */
  progress?(line: string): void;
}

const DEFAULT_MEMORY = 4e9;
/** DuckDB's limit covers its buffers only; the rest is for what it and Node hold beside them. */
const ENGINE_SHARE = 0.6;

/** Gives what is to be published, or undefined when the site already shows it. */
async function runStages(context: BuildContext, options: BuildOptions): Promise<Publication | undefined> {
  const { domain, draft, scratch } = context;
  const step = async <T>(name: string, work: () => Promise<T>): Promise<T> => {
    const started = performance.now();
    const result = await work();
    options.progress?.(`${domain.name}: ${name.padEnd(8)} ${((performance.now() - started) / 1000).toFixed(1)} s`);
    return result;
  };
  const data = options.data ?? path.join(scratch, "sample");
  if (draft.sample) await step("sample", () => writeSample(domain, data));
  await step("bronze", () => loadBronze(context, data));
  if (!options.asOf) advanceAsOf(draft);
  await step("silver", async () => {
    await mergeSilver(context);
    draft.checks.push(...(await checkSources(context)));
    await runModels(context, "silver");
  });
  await step("gold", () => runModels(context, "gold"));
  await step("checks", async () => {
    checkFields(domain, draft);
    draft.checks = [...(await checkSources(context)), ...(await checkTables(context, options.asOf ?? today()))];
  });
  if (draft.publication?.inputs === publicationInputs(context)) return undefined;
  return step("publish", () => publish(context));
}

async function buildLocked(domain: Domain, settings: Settings, options: BuildOptions): Promise<BuildSummary> {
  const warehouse = warehouseOf(options.out, domain.name);
  const last = settle(warehouse);
  const draft = startDraft(last, { ...options, sample: options.data === undefined });
  const scratch = scratchFolder(warehouse);
  fs.mkdirSync(scratch, { recursive: true });
  const local = await openDuckDb(warehouse.folder, {
    temp_directory: path.join(scratch, "spill"),
    memory_limit: `${Math.floor(ENGINE_SHARE * (options.memory ?? DEFAULT_MEMORY))} bytes`,
  });
  const context: BuildContext = { domain, settings, warehouse, engine: local, local, draft, scratch, notices: [] };
  if (last?.sample && !draft.sample) context.notices.push("The sample data was replaced by your own.");
  try {
    const publication = await attachTables(local, draft)
      .then(() => runStages(context, options))
      .finally(local.close);
    if (publication) commit(warehouse, { ...draft, publication });
  } finally {
    discardUncommitted(warehouse);
  }
  const current = requireBuild(warehouse);
  return summarise(warehouse, current, current.id === draft.id ? "published" : "unchanged", context.notices);
}

/** Takes a domain's sources through bronze, silver and gold to a site. On any failure the last good build stays. */
export async function build(nameOrPath: string, options: BuildOptions): Promise<BuildSummary> {
  const domain = loadDomain(nameOrPath);
  const settings = readSettings(domain, options.data);
  return withWriteLock(options.out, options.progress, () => buildLocked(domain, settings, options));
}
