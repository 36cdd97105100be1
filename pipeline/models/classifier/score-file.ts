import fs from "node:fs";
import path from "node:path";
import { variablesOf } from "../../build/context";
import { withThrowawayBuild } from "../../build/throwaway";
import { loadDomain } from "../../domain/domain";
import { type Model, outputsOf } from "../../domain/models";
import { fillTemplate } from "../../domain/template";
import { tableSql } from "../../engines/sql";
import { AssayError, UsageError } from "../../errors";
import { readJson } from "../../files";
import { listTables } from "../../reading/list-tables";
import { mergeSource } from "../../silver/merge";
import { prepareBronze } from "../../sources/bronze";
import { loadFile } from "../../sources/load";
import { readSettings } from "../../sources/settings";
import { requireBuild, warehouseOf } from "../../warehouse/warehouse";
import { runModel } from "../run-models";
import type { SavedModel } from "./fit";
import { explain } from "./scoring";
import { offerExamples } from "./step";

/** A row that was refused has no score, and the refusal as its reasons. */
export type ScoredRow = [id: string | null, score: number | null, reasons: string];

function ancestorsOf(model: Model, models: Model[]): Model[] {
  const parents = models.filter((other) => outputsOf(other).some((name) => model.inputs.includes(name)));
  const all = new Set(parents.flatMap((parent) => [parent, ...ancestorsOf(parent, models)]));
  return models.filter((other) => all.has(other));
}

/**
 * Scores a file of new rows with the last build's model. The file takes the place of its source in a build that
 * is thrown away, so its rows are read, cleaned and joined exactly as the training rows were.
 */
export async function scoreFile<T>(
  nameOrPath: string,
  file: string,
  out: string,
  use: (id: string, rows: AsyncIterable<ScoredRow[]>) => Promise<T>,
): Promise<T> {
  const domain = loadDomain(nameOrPath);
  const model = domain.models.find(({ classifier }) => classifier);
  const spec = model?.classifier;
  const source = domain.sources.find(({ name }) => name === spec?.source);
  if (!model || !spec || !source)
    throw new UsageError(`${domain.name} declares no classifier with a source, so it has nothing to score with.`);
  const warehouse = warehouseOf(out, domain.name);
  const draft = requireBuild(warehouse);
  const savedPath = draft.tables[model.name]?.savedModel;
  const saved = savedPath && readJson<SavedModel>(path.join(warehouse.folder, savedPath));
  if (!saved)
    throw new AssayError(`The last build of ${domain.name} has no model. Build it with labelled rows of both kinds.`);
  if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile()) throw new AssayError(`${file} is not a file.`);

  const settings = readSettings(domain, path.dirname(file));
  delete draft.sources[source.name];
  for (const layer of ["bronze", "left_out", "silver", "refused"]) delete draft.tables[`${layer}.${source.name}`];
  return withThrowawayBuild({ domain, settings, warehouse, draft }, async (context) => {
    const { local } = context;
    await prepareBronze(context, source);
    const { tables, closed } = await listTables(file, context.scratch);
    if (!tables[0]) throw new AssayError(closed[0]?.reason ?? `${file} is not a CSV, workbook, Parquet or JSON file.`);
    await loadFile(context, tables[0], source);
    await mergeSource(context, source);
    for (const ancestor of ancestorsOf(model, domain.models)) await runModel(context, ancestor);
    await offerExamples(context, model, fillTemplate(model.sql, variablesOf(context), model.file));
    await local.hold("work.new", `FROM work.examples ORDER BY length(CAST("${spec.id}" AS VARCHAR)), "${spec.id}"`);
    const refused = await local.rows(
      `SELECT "${source.key[0]}" AS id, _row, _reason FROM ${tableSql(`refused.${source.name}`)} ORDER BY _row`,
    );
    const rows = async function* (): AsyncGenerator<ScoredRow[]> {
      for await (const batch of explain(local.session, saved, "work.new", spec.id))
        yield batch.map(({ id, score, reasons }) => [id, score, reasons]);
      yield refused.map(({ id, _row, _reason }) => [id ?? null, null, `Not scored: ${_reason} in row ${_row}`]);
    };
    return use(spec.id, rows());
  });
}
