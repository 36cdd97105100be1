import fs from "node:fs";
import path from "node:path";
import { entry } from "../../../lib/collections";
import { identifier, literal } from "../../../lib/sql-text";
import { type BuildContext, stemFor, variablesOf } from "../../build/context";
import type { Classifier } from "../../domain/model-schema";
import type { Model } from "../../domain/models";
import { fillTemplate } from "../../domain/template";
import { exactPath } from "../../engines/duckdb";
import type { Column, Table } from "../../engines/engine";
import { AssayError } from "../../errors";
import { remove, writeAtomically } from "../../files";
import type { StoredTable } from "../../warehouse/build-record";
import { columnsNamed } from "../columns-named";
import { type Cell, writeRows } from "../write-rows";
import { numbersSql, readMatrices } from "./encoding";
import { fit, type Recipe, type SavedModel, tryOut } from "./fit";
import { holdSample, type Sample } from "./sample";
import { explain, roundScore } from "./scoring";
import { createScorer } from "./trees";

/** This many of the highest scores get their reasons stored. */
const EXPLAINED_ROWS = 500;
const METRICS = { split: "VARCHAR", auc: "DOUBLE", average_precision: "DOUBLE" };
const CURVE = {
  ...METRICS,
  held_out: "VARCHAR",
  threshold: "DOUBLE",
  caught: "BIGINT",
  false_alarms: "BIGINT",
  positives: "BIGINT",
  negatives: "BIGINT",
  note: "VARCHAR",
};

/** Offers a classifier's rows as `work.examples` in the local engine, where the trees are. */
export async function offerExamples({ local, draft }: BuildContext, model: Model, sql: string): Promise<Column[]> {
  for (const name of model.inputs) await local.attach(name, entry(draft.tables, name));
  await local.view("work.examples", sql);
  return local.columns("FROM work.examples");
}

/** Rows pass through JavaScript a chunk at a time, and only their features do: ids stay in the engine. */
async function scoreAll(context: BuildContext, name: string, { id }: Classifier, saved: SavedModel): Promise<Table> {
  const { local, scratch } = context;
  const { session } = local;
  const features = saved.encoders.length;
  const [encoded, scores] = [path.join(scratch, "encoded.parquet"), path.join(scratch, "scores.csv")];
  await session.run(
    `COPY (SELECT ${await numbersSql(session, saved.encoders)}, ${identifier(id)} FROM work.examples) TO ${literal(encoded)} (FORMAT parquet)`,
  );
  const rows = `read_parquet(${literal(exactPath(encoded))}, hive_partitioning = false)`;
  const score = createScorer(saved.forest, features);
  fs.writeFileSync(scores, "");
  for await (const matrix of readMatrices(session, `SELECT COLUMNS('^_number') FROM ${rows}`, saved.encoders)) {
    fs.appendFileSync(
      scores,
      `${score(matrix)
        .map((logOdds) => Math.round(roundScore(logOdds) * 1e9))
        .join("\n")}\n`,
    );
  }
  const read = `read_csv(${literal(exactPath(scores))}, columns = {billionths: 'BIGINT'}, header = false, auto_detect = false, hive_partitioning = false)`;
  await local.hold(
    "work.scores",
    `SELECT ${identifier(id)}, billionths / 1e9 AS score FROM ${rows} POSITIONAL JOIN ${read}`,
  );
  for (const file of [encoded, scores]) remove(file);

  await local.hold(
    "work.highest",
    `FROM work.examples SEMI JOIN (FROM work.scores ORDER BY score DESC, 1 LIMIT ${EXPLAINED_ROWS}) USING (${identifier(id)})`,
  );
  const reasons: string[] = [];
  for await (const batch of explain(session, saved, "work.highest", id))
    reasons.push(...batch.map((row) => `(${literal(row.id)}, ${literal(row.reasons)})`));
  const table = await local.write(
    `SELECT s.*, r.reasons FROM work.scores AS s LEFT JOIN (VALUES ${reasons.join(", ")}) AS r(id, reasons) ON r.id = CAST(s.${identifier(id)} AS VARCHAR)`,
    stemFor(context, name),
  );
  await local.release("work.scores");
  return table;
}

async function measureSplits(
  { local }: BuildContext,
  recipe: Recipe,
  { splits }: Sample,
): Promise<{ metrics: Cell[][]; curve: Cell[][] }> {
  const results = { metrics: [] as Cell[][], curve: [] as Cell[][] };
  for (const [split, { isHeldOut, heldOut }] of Object.entries(splits)) {
    const evaluation = await tryOut(local.session, recipe, isHeldOut);
    if (!evaluation) continue;
    const { auc, averagePrecision, positives, negatives, curve } = evaluation;
    results.metrics.push([split, auc, averagePrecision]);
    for (const { threshold, caught, falseAlarms } of curve) {
      results.curve.push([
        split,
        auc,
        averagePrecision,
        heldOut,
        threshold,
        ...[caught, falseAlarms, positives, negatives].map(Math.round),
        null,
      ]);
    }
  }
  return results;
}

/**
 * Trains on a model's labelled rows and scores all of them. Beside the scores it writes `_metrics`, `_curve`,
 * `_baseline` if one is declared, and the trees as a file.
 */
export async function runClassifier(
  context: BuildContext,
  model: Model,
  sql: string,
  spec: Classifier,
): Promise<Record<string, StoredTable>> {
  const { local } = context;
  const columns = await offerExamples(context, model, sql);
  columnsNamed(model, columns, [spec.id, spec.label, spec.date]);
  const negativeWeight = Number(fillTemplate(String(spec.negative_weight), variablesOf(context), model.specFile));
  if (!(negativeWeight > 0)) throw new AssayError(`${model.specFile}: negative_weight must be a number above zero.`);
  const sample = await holdSample(local.session, spec, negativeWeight);
  const recipeOf = ({ features, trees }: Pick<Classifier, "features" | "trees">, { weights }: Sample): Recipe => ({
    features: columnsNamed(model, columns, features),
    trees,
    weights,
  });

  const measured = async (variant: Parameters<typeof recipeOf>[0]): ReturnType<typeof measureSplits> =>
    typeof sample === "string" ? { metrics: [], curve: [] } : measureSplits(context, recipeOf(variant, sample), sample);
  const { metrics, curve } = await measured(spec);
  const note =
    typeof sample === "string"
      ? `There is no model. ${sample}`
      : "There are too few labelled rows to test the model, so treat its scores with care.";
  const noteRow = Object.keys(CURVE).map((column) => (column === "note" ? note : null));
  const tables: Record<string, StoredTable> = {
    [`${model.name}_metrics`]: await writeRows(context, `${model.name}_metrics`, METRICS, [metrics]),
    [`${model.name}_curve`]: await writeRows(context, `${model.name}_curve`, CURVE, [
      curve.length > 0 ? curve : [noteRow],
    ]),
  };
  if (spec.baseline)
    tables[`${model.name}_baseline`] = await writeRows(context, `${model.name}_baseline`, METRICS, [
      (await measured(spec.baseline)).metrics,
    ]);

  const saved = typeof sample === "string" ? undefined : await fit(local.session, recipeOf(spec, sample), "true");
  if (!saved) {
    context.notices.push(`${model.name}: ${note}`);
    const none = `SELECT ${identifier(spec.id)}, CAST(NULL AS DOUBLE) AS score, CAST(NULL AS VARCHAR) AS reasons FROM work.examples WHERE false`;
    return { ...tables, [model.name]: await local.write(none, stemFor(context, model.name)) };
  }
  const savedModel = `${stemFor(context, model.name.replace(/^\w+/, "models"))}.json`;
  writeAtomically(path.join(context.warehouse.folder, savedModel), JSON.stringify(saved));
  return { ...tables, [model.name]: { ...(await scoreAll(context, model.name, spec, saved)), savedModel } };
}
