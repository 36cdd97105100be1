import fs from "node:fs";
import path from "node:path";
import { compile } from "../../lib/query/compile";
import { parseView } from "../../lib/view";
import { cli, finished, startCli, temporaryFolder } from "./project";

const MARCH_OR_APRIL = [
  "03/04/2024",
  "03/04/2024",
  "05/06/2024",
  "07/08/2024",
  "01/02/2024",
  "09/10/2024",
];
const SALES = [
  ["S1", "P1", "North", "ann@example.org", 2, "100.10"],
  ["S2", "P2", "South", "bob@example.org", 1, "20.00"],
  ["S3", "P1", "North", "cy@example.org", 3, "150.15"],
  ["S4", "P3", "West", "di@example.org", 1, "7.50"],
  ["S5", "P2", "South", "ed@example.org", 5, "100.00"],
  ["S6", "P3", "North", "flo@example.org", 4, "30.00"],
];

export const SALES_HEADER = "Order ID,Order Date,Product ID,Region,Email,Quantity,Amount";

/** A shop whose dates could be read in two ways. Its amounts add up to 407.75. */
export const SHOP_FILES = {
  "sales.csv": [
    SALES_HEADER,
    ...SALES.map(([id, ...rest], row) => [id, MARCH_OR_APRIL[row], ...rest].join()),
  ].join("\n"),
  "products.csv":
    "Product ID,Product Name,Category,Weight\nP1,Desk,Furniture,30\nP2,Lamp,Lighting,2\nP3,Chair,Furniture,7\n",
};

/** Runs `assay studio` as a user does. */
export async function launchStudio(folder = path.join(temporaryFolder(), "shop"), env = {}) {
  const child = startCli(["studio", folder, "--no-open"], env);
  const ended = finished(child);
  const printed = new Promise((resolve) => child.stdout.once("data", resolve));
  const first = await Promise.race([
    printed,
    ended.then(({ stderr }) => Promise.reject(new Error(stderr))),
  ]);
  return {
    folder,
    url: String(first).match(/http\S+/)[0],
    read: (file) => fs.readFileSync(path.join(folder, file), "utf8"),
    stop(signal = "SIGTERM") {
      child.kill(signal);
      return ended;
    },
  };
}

/** The same, with the requests that its page makes. */
export async function openStudio(folder, env) {
  const studio = await launchStudio(folder, env);
  const { origin, searchParams } = new URL(studio.url);
  const root = `${origin}/${searchParams.get("token")}/`;
  const api = `${root}assets/api/`;
  const habits = { date_order: "dmy", decimal_mark: "." };

  async function call(action, input = {}) {
    const init = {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(input),
    };
    const response = await fetch(api + action, init);
    const answer = await response.json();
    if (!response.ok) throw new Error(answer.message);
    return answer;
  }
  const state = async () => (await call("build")).state;
  const upload = (name, body) =>
    fetch(`${api}upload?name=${encodeURIComponent(name)}`, { method: "PUT", body });

  return {
    ...studio,
    root,
    api,
    call,
    state,
    upload,
    habits,
    async drop(files, keepsBoth = false) {
      await call("discard");
      for (const [name, content] of Object.entries(files)) await upload(name, content);
      return (await call("read", { keepsBoth, habits })).state;
    },
    async edit(op, edit = {}) {
      const seen = (await state()).outsideChanges;
      return (await call("edit", { edit: { op, ...edit }, seen })).result;
    },
    /** A measure in the preview: its total, or by member. */
    async figure(measure, by, link = "") {
      const { built, fault } = await state();
      if (!built) throw new Error(fault?.message);
      const { selection } = parseView(link, built.manifest).view;
      const { sql } = compile(built.manifest, {
        measures: [measure],
        by: by ? [by] : [],
        selection,
      });
      const { result } = await call("query", { sql, builtAt: built.manifest.builtAt });
      return by
        ? Object.fromEntries(result.map((row) => [row[by], Number(row[measure])]))
        : Number(result[0][measure]);
    },
  };
}

/** Builds the studio's folder from the command line, and gives a query's answer as CSV. */
export async function buildAndQuery(folder, args) {
  const out = temporaryFolder();
  await cli(["build", folder, "--out", out]);
  const { stdout } = await cli(["query", "shop", "--out", out, ...args, "--format", "csv"]);
  return stdout;
}
