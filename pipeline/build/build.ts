import fs from "node:fs";
import path from "node:path";
import { loadDomain } from "../domain/domain";
import { openDuckDb } from "../engines/duckdb";
import { remove } from "../files";
import { runModels } from "../models/run-models";
import { checkFields } from "../publish/fields";
import { publicationInputs, publish } from "../publish/publish";
import { writeSample } from "../sample";
import { mergeSilver } from "../silver/merge";
import { loadBronze } from "../sources/bronze";
import { readSettings } from "../sources/settings";
import { commit, discardUncommitted, settle } from "../warehouse/commit";
import { attachTables, warehouseOf } from "../warehouse/warehouse";
import type { BuildContext } from "./context";
import { advanceAsOf, startDraft } from "./draft";
import { type BuildSummary, summarise } from "./summary";

export interface BuildOptions {
  out: string;
  /** Without it, the domain's sample is used. */
  data?: string;
  asOf?: string;
  fullRefresh?: boolean;
  /** Receives one line for each step. */
  progress?(line: string): void;
}

async function runStages(context: BuildContext, options: BuildOptions): Promise<void> {
  const { domain, draft, scratch } = context;
  const step = async (name: string, work: () => Promise<void>): Promise<void> => {
    const started = performance.now();
    await work();
    options.progress?.(`${domain.name}: ${name.padEnd(8)} ${((performance.now() - started) / 1000).toFixed(1)} s`);
  };
  const data = options.data ?? path.join(scratch, "sample");
  if (draft.sample) await step("sample", () => writeSample(domain, data));
  await step("bronze", () => loadBronze(context, data));
  if (!options.asOf) advanceAsOf(draft);
  await step("silver", async () => {
    await mergeSilver(context);
    await runModels(context, "silver");
  });
  await step("gold", () => runModels(context, "gold"));
  checkFields(domain, draft);
  if (draft.publication?.inputs === publicationInputs(context)) return;
  await step("publish", async () => {
    const publication = await publish(context);
    commit(context.warehouse, { ...draft, publication });
  });
}

/** Takes a domain's sources through bronze, silver and gold to a site. On any failure the last good build stays. */
export async function build(nameOrPath: string, options: BuildOptions): Promise<BuildSummary> {
  const domain = loadDomain(nameOrPath);
  const settings = readSettings(domain);
  const warehouse = warehouseOf(options.out, domain.name);
  const last = settle(warehouse);
  const draft = startDraft(last, { ...options, sample: options.data === undefined });
  const scratch = path.join(warehouse.folder, ".scratch");
  remove(scratch);
  fs.mkdirSync(scratch, { recursive: true });
  const local = await openDuckDb(warehouse.folder, { temp_directory: path.join(scratch, "spill") });
  const context: BuildContext = { domain, settings, warehouse, engine: local, local, draft, scratch, notices: [] };
  try {
    await attachTables(local, draft);
    await runStages(context, options);
  } finally {
    await local.close();
    remove(scratch);
    discardUncommitted(warehouse);
  }
  const current = settle(warehouse) ?? draft;
  return summarise(warehouse, current, current.id === draft.id ? "published" : "unchanged", context.notices);
}
