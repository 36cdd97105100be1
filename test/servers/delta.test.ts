import path from "node:path";
import { expect, test } from "vitest";
import { restore, vacuum } from "../../pipeline/warehouse/maintenance";
import { requireBuild } from "../../pipeline/warehouse/warehouse";
import { ACCOUNTS, BANK, HEADER, LENIENT } from "../support/bank";
import { built } from "../support/project";
import { python } from "../support/python";

const READ = `
import json, os, sys
from deltalake import DeltaTable
def text(value):
    if value is None: return None
    if isinstance(value, bool): return str(value).lower()
    if isinstance(value, float): return repr(value).removesuffix(".0")
    if hasattr(value, "tzinfo"): return value.strftime("%Y-%m-%d %H:%M:%S.%f").rstrip("0").rstrip(".")
    return str(value)
tables = {}
for folder in sys.argv[2:]:
    table = DeltaTable(folder, version=None if sys.argv[1] == "latest" else int(sys.argv[1]))
    assert table.protocol().min_reader_version == 1
    tables[folder] = [[text(value) for value in row.values()] for row in table.to_pyarrow_table().to_pylist()]
print(json.dumps(tables), flush=True)
os._exit(0)
`;

async function expectSameInDeltalake(bank) {
  const names = Object.keys(requireBuild(bank.warehouse).tables);
  const folders = names.map((name) => path.join(bank.warehouse.folder, name.replace(".", "/")));
  const read = python(READ, "latest", ...folders);
  expect(names.length).toBeGreaterThan(15);
  for (const [index, name] of names.entries())
    expect(read[folders[index]].sort(), name).toEqual((await bank.sql(`FROM ${name}`)).sort());
}

test("the deltalake package reads every table as Assay does, through loads, a restore and a vacuum", async () => {
  const bank = await built("bank", { ...BANK, ...LENIENT }, { asOf: "2024-01-01" });
  await expectSameInDeltalake(bank);
  const first = await bank.sql("FROM silver.transactions");

  bank.write({
    "accounts.csv": ACCOUNTS.replace("1000.00", "7.00"),
    "transactions.csv": `${HEADER},branch\nT1,A1,C1,5.55,0,2024-01-01,,,Nord\nT8,A1,C1,-1,0,2024-01-01,,,\n`,
  });
  await bank.build({ asOf: "2024-02-01" });
  await expectSameInDeltalake(bank);
  expect(Object.values(python(READ, "0", path.join(bank.warehouse.folder, "silver/transactions")))[0].sort()).toEqual(
    first.sort(),
  );

  restore(bank.warehouse, 1);
  vacuum(bank.warehouse, 1);
  await expectSameInDeltalake(bank);
});
