import fs from "node:fs";
import path from "node:path";
import { type Domain, loadDomain } from "../domain/domain";
import { openDuckDb } from "../engines/duckdb";
import type { Engine } from "../engines/engine";
import { UsageError } from "../errors";
import { moveSite } from "../publish/site";
import { setAsideRemovedSources } from "../sources/removed-sources";
import { readSettings } from "../sources/settings";
import type { Build } from "../warehouse/build-record";
import { commit, discardUncommitted, settle } from "../warehouse/commit";
import { withWriteLock } from "../warehouse/lock";
import { readStaged, STAGES, type Stage, type Staged, writeStaged } from "../warehouse/staged";
import { attachTables, requireBuild, scratchFolder, type Warehouse, warehouseOf } from "../warehouse/warehouse";
import type { BuildContext } from "./context";
import { startDraft } from "./draft";
import { RUN_STAGE, type StageOptions } from "./stages";
import { type BuildSummary, summarise } from "./summary";

export interface BuildOptions extends StageOptions {
  out: string;
  fullRefresh?: boolean;
  /** Where the site is hosted. Without it, the site stays where it is. */
  basePath?: string;
  /** Runs this stage only, on what the ones before it left. */
  stage?: Stage;
  /** A Spark Connect address. Without it, DuckDB does everything. */
  spark?: string;
  /** In bytes. Work that does not fit spills to disk. */
  memory?: number;
  /** Receives one line for each step. */
  progress?(line: string): void;
}

type Start = Omit<Staged, "done">;

const DEFAULT_MEMORY = 4e9;
/** DuckDB's limit covers its buffers only; the rest is for what it and Node hold beside them. */
const ENGINE_SHARE = 0.6;

function begin(domain: Domain, last: Build | undefined, options: BuildOptions): Start {
  const draft = startDraft(last, { ...options, sample: options.data === undefined });
  setAsideRemovedSources(draft, domain);
  const notices = last?.sample && !draft.sample ? ["The sample data was replaced by your own."] : [];
  return { draft, settings: readSettings(domain, options.data), asOf: options.asOf, notices };
}

function resume(warehouse: Warehouse, stage: Stage): Start {
  const staged = readStaged(warehouse);
  const next = STAGES[staged ? STAGES.indexOf(staged.done) + 1 : 0] as Stage;
  if (!staged || STAGES.indexOf(stage) > STAGES.indexOf(next)) throw new UsageError(`Run --stage ${next} first.`);
  return staged;
}

async function runStages(domain: Domain, warehouse: Warehouse, start: Start, options: BuildOptions): Promise<void> {
  const scratch = scratchFolder(warehouse);
  fs.mkdirSync(scratch, { recursive: true });
  const limit = Math.floor(ENGINE_SHARE * (options.memory ?? DEFAULT_MEMORY));
  const local = await openDuckDb(warehouse.folder, {
    temp_directory: path.join(scratch, "spill"),
    memory_limit: `${limit} bytes`,
  });
  let engine: Engine = local;
  try {
    if (options.spark)
      engine = await (await import("../engines/spark/spark")).openSpark(
        options.spark,
        warehouse.folder,
        scratch,
        local,
      );
    const context: BuildContext = { ...start, domain, warehouse, engine, local, scratch };
    await attachTables(engine, start.draft);
    for (const stage of options.stage ? [options.stage] : STAGES) {
      const started = performance.now();
      await RUN_STAGE[stage](context, { data: options.data, asOf: start.asOf });
      options.progress?.(`${domain.name}: ${stage.padEnd(8)} ${((performance.now() - started) / 1000).toFixed(1)} s`);
    }
  } finally {
    for (const open of new Set([engine, local])) await open.close();
  }
}

async function buildLocked(domain: Domain, options: BuildOptions): Promise<BuildSummary> {
  const { stage } = options;
  const warehouse = warehouseOf(options.out, domain.name);
  const last = settle(warehouse);
  const start = stage && stage !== "bronze" ? resume(warehouse, stage) : begin(domain, last, options);
  const { draft, notices } = start;
  try {
    await runStages(domain, warehouse, start, options);
    if (stage && stage !== "publish") {
      writeStaged(warehouse, { ...start, done: stage });
      return summarise(warehouse, draft, "staged", notices);
    }
    const { publication } = draft;
    if (publication?.manifest.builtAt === draft.builtAt) commit(warehouse, { ...draft, publication });
    writeStaged(warehouse, undefined);
  } finally {
    discardUncommitted(warehouse);
  }
  if (options.basePath !== undefined) {
    moveSite(warehouse, options.basePath);
    notices.push(`The site is set to be hosted under ${options.basePath}/.`);
  }
  const current = requireBuild(warehouse);
  return summarise(warehouse, current, current.id === draft.id ? "published" : "unchanged", notices);
}

/** Takes a domain's sources through bronze, silver and gold to a site. On any failure the last good build stays. */
export async function build(nameOrPath: string, options: BuildOptions): Promise<BuildSummary> {
  const domain = loadDomain(nameOrPath);
  return withWriteLock(options.out, options.progress, () => buildLocked(domain, options));
}
