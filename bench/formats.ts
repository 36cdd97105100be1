// npm run bench:formats [-- rows [file...]]: time and memory of one statement in each format, against a clean CSV.
import fs from "node:fs";
import path from "node:path";
import { firstRow } from "../pipeline/engines/engine";
import { remove } from "../pipeline/files";
import { openLastBuild } from "../pipeline/warehouse/read-only";
import { warehouseOf } from "../pipeline/warehouse/warehouse";
import { ensureApp } from "../scripts/build-app";
import { type Move, WRITERS } from "./format-writers";
import { measureBuild } from "./measure-build";
import { record, WORK_FOLDER } from "./results";

const [given, ...chosen] = process.argv.slice(2);
const rows = Number(given ?? 500_000);
const folder = path.join(WORK_FOLDER, "formats");
const out = path.join(folder, "out");

const moves = Array.from(
  { length: rows },
  (_, index): Move => ({
    date: new Date(Date.UTC(2020, 0, 1 + Math.floor((1800 * index) / rows))).toISOString().slice(0, 10),
    details: `Café payment ${index % 5000}`,
    amount: (((index * 7919) % 200_001) - 100_000) / 100,
  }),
);
const cents = moves.reduce((total, { amount }) => total + Math.round(100 * amount), 0);

async function checkTotal(name: string): Promise<void> {
  const session = await openLastBuild(warehouseOf(out, "bank"));
  const sql = "SELECT count(*) AS n, 100 * sum(deposit_amount - withdrawal_amount) AS net FROM fact_transaction";
  const { n, net } = await firstRow(session, sql);
  await session.close();
  if (Number(n) !== rows || Number(net) !== cents) throw new Error(`${name} gave ${n} rows and ${net} cents.`);
}

await ensureApp();
const formats: Record<string, { fileMb: number; seconds: number; peakMb: number }> = {};
for (const [name, write] of Object.entries(WRITERS)) {
  if (chosen.length > 0 && !chosen.includes(name)) continue;
  const file = path.join(folder, name);
  remove(folder);
  fs.mkdirSync(folder, { recursive: true });
  write(file, moves);
  const { seconds, peakMb } = await measureBuild(["bank", "--data", file, "--out", out]);
  await checkTotal(name);
  formats[name] = { fileMb: fs.statSync(file).size / 1e6, seconds, peakMb };
}
remove(folder);
record("formats", { rows, formats });
