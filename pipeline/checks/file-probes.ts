import { entry, sum, unique } from "../../lib/collections";
import { plural } from "../../lib/text";
import type { Batch, Sources } from "../batches/batch";
import { latestOfEachFile } from "../batches/counted";
import type { Source } from "../domain/domain";
import { isFileName } from "../reading/containers/file-names";
import { describeDoubt } from "../reading/decision";
import { isCurrencyHeader, mayBeOneCurrency } from "../reading/values/currencies";
import type { Probe } from "./probe";

const MOST_DOUBTS_TOLD = 10;

/** A file that has moved from one source to another leaves its earlier loads behind. */
function filesLoadedTwice(source: Source, sources: Sources, files: string[]): string[] {
  return Object.entries(sources).flatMap(([other, { batches }]) => {
    // Each pair of sources is told of once.
    const theirs = new Set(other > source.name ? batches.map(({ file }) => file) : []);
    return files
      .filter((file) => theirs.has(file) && isFileName(file))
      .map(
        (file) =>
          `${file} was loaded into both ${source.name} and ${other}, so its rows may count twice; --full-refresh keeps it in one.`,
      );
  });
}

function doubtsProbe(source: Source, sources: Sources, latest: Batch[]): Probe {
  const doubts = [
    ...latest.flatMap(({ file, decisions }) =>
      decisions.filter(({ isDoubt }) => isDoubt).map((doubt) => describeDoubt(file, doubt)),
    ),
    ...filesLoadedTwice(
      source,
      sources,
      latest.map(({ file }) => file),
    ),
  ];
  return {
    table: `silver.${source.name}`,
    name: "Files are read without a doubt, and agree with their own totals",
    severity: "warning",
    definition: doubts,
    reads: [],
    run: async () => ({
      isSound: doubts.length === 0,
      detail: doubts.length > 0 ? plural(doubts.length, "doubt") : "",
      hint: doubts.slice(0, MOST_DOUBTS_TOLD).join("\n  "),
    }),
  };
}

function balanceProbes(source: Source, latest: Batch[]): Probe[] {
  const checks = latest.flatMap(({ file, balances }) => (balances ? { file, ...balances } : []));
  if (checks.length === 0) return [];
  const [compared, differing] = [
    sum(checks.map((one) => one.compared)),
    sum(checks.map((one) => one.differing)),
  ];
  const examples = checks.flatMap(({ file, example }) =>
    example ? `In ${file}, ${example}.` : [],
  );
  return [
    {
      table: `silver.${source.name}`,
      name: "Rows agree with the statement's balances",
      severity: "warning",
      definition: checks,
      reads: [],
      run: async () => ({
        isSound: differing === 0,
        detail: `${plural(compared, "balance")} compared${differing > 0 ? `, ${plural(differing, "difference")}` : ""}`,
        hint: `${examples.slice(0, MOST_DOUBTS_TOLD).join(" ")} A row may be missing, or the signs reversed: export the whole period again.`,
      }),
    },
  ];
}

/** Each file may be in one currency, and yet not in that of the next. */
function currencyProbes(source: Source, latest: Batch[]): Probe[] {
  const marked = latest.filter(({ currency }) => currency);
  const codes = unique(marked.map(({ currency }) => currency as string));
  const marks = unique(marked.map(({ currency, currencySign }) => currencySign ?? currency ?? ""));
  const isOne = mayBeOneCurrency(marks) && !source.statement;
  const isDeclared = source.columns.some(({ name, aliases }) =>
    [name, ...aliases].some(isCurrencyHeader),
  );
  if (codes.length < 2 || isOne || isDeclared) return [];
  const files = codes.map((code) => marked.find(({ currency }) => currency === code) as Batch);
  const told = files.map(
    ({ file, currency, amounts = {} }) =>
      `${file} is in ${currency} (${Object.entries(amounts)
        .map((pair) => pair.join(" "))
        .join(", ")})`,
  );
  return [
    {
      table: `silver.${source.name}`,
      name: "Every file is in the same currency",
      severity: source.statement ? "error" : "warning",
      definition: told,
      reads: [],
      run: async () => ({
        isSound: false,
        detail: codes.join(", "),
        hint: `${told.join(", and ")}, which cannot be added up. Give each currency a folder and a report of its own.`,
      }),
    },
  ];
}

/** What is checked of the way that a source's files were read. */
export function fileProbes(source: Source, sources: Sources): Probe[] {
  const latest = latestOfEachFile(entry(sources, source.name));
  return [
    doubtsProbe(source, sources, latest),
    ...balanceProbes(source, latest),
    ...currencyProbes(source, latest),
  ];
}
