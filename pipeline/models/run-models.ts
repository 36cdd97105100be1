import { type BuildContext, contentOf, stemFor, store, variablesOf } from "../build/context";
import { type Model, outputsOf } from "../domain/models";
import { fillTemplate } from "../domain/template";
import { fingerprint } from "../files";
import { VERSION } from "../package";
import type { StoredTable } from "../warehouse/build-record";
import { runClassifier } from "./classifier/step";
import { runForecast } from "./forecast/step";
import { attachTimeline, writeWithHistory } from "./history";
import { noticeLostHistory } from "./lost-history";
import { blame } from "./sql-errors";

async function compute(context: BuildContext, model: Model, sql: string): Promise<Record<string, StoredTable>> {
  // On its own first, so that a mistake is reported with the line that it has in the file.
  await context.engine.columns(sql);
  if (model.forecast) return runForecast(context, model, sql, model.forecast);
  if (model.classifier) return runClassifier(context, model, sql, model.classifier);
  if (model.history) return { [model.name]: await writeWithHistory(context, model, sql, model.history) };
  return { [model.name]: await context.engine.write(sql, stemFor(context, model.name)) };
}

export async function runModel(context: BuildContext, model: Model): Promise<void> {
  const sql = fillTemplate(model.sql, variablesOf(context), model.file);
  const steps = fillTemplate(
    JSON.stringify([model.history, model.forecast, model.classifier]),
    variablesOf(context),
    model.specFile,
  );
  const inputs = fingerprint(VERSION, sql, steps, contentOf(context, model.inputs));
  if (outputsOf(model).some((name) => context.draft.tables[name]?.inputs !== inputs)) {
    const readable = model.inputs.flatMap(
      (input) => context.draft.tables[input]?.columns.map(({ name }) => name) ?? [],
    );
    const tables = await blame(model.file, () => compute(context, model, sql), readable);
    for (const [name, table] of Object.entries(tables)) await store(context, name, { ...table, inputs });
  }
  if (model.history?.type === 2) await attachTimeline(context, model, model.history);
}

/** Runs one layer's models, leaving out those whose SQL and inputs have not changed. */
export async function runModels(context: BuildContext, layer: "silver" | "gold"): Promise<void> {
  const { domain, draft } = context;
  const before = { ...draft.tables };
  for (const model of domain.models) if (model.name.startsWith(`${layer}.`)) await runModel(context, model);
  const declared = [...domain.sources.map(({ name }) => `silver.${name}`), ...domain.models.flatMap(outputsOf)];
  for (const name of Object.keys(draft.tables)) {
    if (name.startsWith(`${layer}.`) && !declared.includes(name)) delete draft.tables[name];
  }
  await noticeLostHistory(context, before);
}
