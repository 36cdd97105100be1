import type { CheckResult } from "../../lib/model/quality";
import { type BuildContext, contentOf, variablesOf } from "../build/context";
import type { Check } from "../domain/check-schema";
import { AssayError } from "../errors";
import { fingerprint } from "../files";
import { blame } from "../models/sql-errors";
import type { StoredCheck } from "../warehouse/build-record";
import { declaredProbe } from "./declared";
import { joinProbes, reconciliationProbes, strayDateProbes } from "./gold-probes";
import type { Probe } from "./probe";
import { sourceProbes } from "./source-probes";

export function describeCheck({ table, name, detail, hint }: StoredCheck): string {
  return `${table} does not meet the check "${name}": ${detail}.${hint ? ` ${hint}` : ""}`;
}

export function resultOf({ table, name, status, detail }: StoredCheck): CheckResult {
  return { table, name, status, detail };
}

/** A probe whose question and tables are unchanged keeps its last result. */
async function runProbes(context: BuildContext, probes: Probe[]): Promise<StoredCheck[]> {
  const results = new Map<string, StoredCheck>();
  for (const probe of probes) {
    const { table, name, severity, place } = probe;
    const inputs = fingerprint(table, name, severity, probe.asks, contentOf(context, probe.reads));
    const known = results.get(inputs) ?? context.draft.checks.find((check) => check.inputs === inputs);
    if (known) {
      results.set(inputs, known);
      continue;
    }
    const { isSound, detail, hint, flow } = await blame(place ?? table, () => probe.run(context.engine));
    const status = isSound ? "passed" : severity === "error" ? "failed" : "warning";
    const declared = status === "failed" && place ? `Declared at ${place}.` : "";
    results.set(inputs, {
      table,
      name,
      status,
      detail,
      inputs,
      flow,
      hint: isSound ? undefined : [hint, declared].filter(Boolean).join(" "),
    });
  }
  const failed = [...results.values()].filter(({ status }) => status === "failed");
  if (failed.length > 0) {
    throw new AssayError(
      `A check failed, so nothing was published; the last good build stays.\n${failed.map((check) => `  ${describeCheck(check)}`).join("\n")}`,
    );
  }
  return [...results.values()];
}

/** The checks on sources run ahead of the models, so that a misread file is named as the cause. */
export function checkSources(context: BuildContext): Promise<StoredCheck[]> {
  return runProbes(
    context,
    context.domain.sources.flatMap((source) => sourceProbes(context, source)),
  );
}

export function checkTables(context: BuildContext, now: string): Promise<StoredCheck[]> {
  const { domain, draft } = context;
  const declared = (table: string, checks: Check[]): Probe[] =>
    checks.map((check) => declaredProbe(table, check, variablesOf(context), now));
  const loaded = domain.sources.filter(({ name }) => draft.sources[name]?.batches.length);
  return runProbes(context, [
    ...loaded.flatMap(({ name, checks }) => declared(`silver.${name}`, checks)),
    ...domain.models.flatMap((model) => [...reconciliationProbes(model), ...declared(model.name, model.checks)]),
    ...joinProbes(domain),
    ...strayDateProbes(domain, draft.asOf),
  ]);
}
