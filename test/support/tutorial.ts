import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { PACKAGE_ROOT } from "../../pipeline/package";
import { sidesOf } from "./diff";
import { finished } from "./project";

/** Without what `npm test` itself puts there: the checkout's own commands and its npm prefix. */
export const USER_ENV = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(?!config_(registry|cache))|NODE_|INIT_CWD)/.test(name),
    ),
  ),
  PATH: process.env.PATH.split(path.delimiter)
    .filter((folder) => !folder.startsWith(PACKAGE_ROOT))
    .join(path.delimiter),
};

const STEP =
  /^```(?<kind>\w*)\n(?<text>.*?)\n```$|<http:\/\/127\.0\.0\.1:3000\/(?<address>.*?)>/gms;
const FILES_OF_A_PROJECT = /^\| In a project.*`(FILES=.*)`/m;

/** Whole lines, in which … stands for any text. */
function excerpt(text) {
  const parts = text.split("…").map((part) => part.replace(/[.*+?^${}()|[\]\\]/g, "\\$&"));
  return new RegExp(`^${parts.join("[^]*?")}$`, "m");
}

function filesIn(folder, names) {
  return names.flatMap((name) =>
    fs
      .readdirSync(path.join(folder, name), { withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => path.join(folder, name, entry.name)),
  );
}

/** Changes the one file of the reader's that has the diff's old lines. */
function applyDiff(folder, diff) {
  const [before, after] = sidesOf(diff);
  const files = filesIn(folder, ["shop", "exports"]).filter((file) =>
    fs.readFileSync(file, "utf8").includes(before),
  );
  expect(files, diff).toHaveLength(1);
  fs.writeFileSync(files[0], fs.readFileSync(files[0], "utf8").replace(before, after));
}

async function serving(child) {
  const ended = finished(child);
  const url = await Promise.race([
    new Promise((resolve) =>
      child.stdout.once("data", (text) => resolve(text.match(/http\S+/)[0])),
    ),
    ended.then(({ stderr }) => Promise.reject(new Error(stderr))),
  ]);
  return { url, stop: () => child.kill() && ended };
}

async function expectPage(url) {
  const response = await fetch(url);
  expect(response.status, url).toBe(200);
  const script = (await response.text()).match(/src="([^"]+)"/)[1];
  expect((await fetch(new URL(script, url))).status, script).toBe(200);
}

/**
 * Does what the installed tutorial says, in a project that has assay-bi in its node_modules. An
 * `sh` block is run, a `text` block must be in the output of the commands before it, a `csv` block
 * in an export, a `diff` block is applied, and an address is opened. Gives the kind of each step.
 */
export async function followTutorial(folder) {
  const tutorial = fs.readFileSync(
    path.join(folder, "node_modules/assay-bi/docs/tutorial.md"),
    "utf8",
  );
  const env = {
    ...USER_ENV,
    PATH: path.join(folder, "node_modules/.bin") + path.delimiter + USER_ENV.PATH,
  };
  const shell = (script) => spawn("sh", ["-ec", script], { cwd: folder, env });
  const setFiles = tutorial.match(FILES_OF_A_PROJECT)[1];
  const steps = [...tutorial.matchAll(STEP)].map(({ groups }) => ({
    ...groups,
    kind: groups.kind ?? "address",
  }));
  let server;
  let output = "";

  async function run(script) {
    const { code, stdout, stderr } = await finished(
      shell(script.includes("$FILES") ? `${setFiles}\n${script}` : script),
    );
    expect(code, `${script}\n${stdout}${stderr}`).toBe(0);
    expect(stderr, script).not.toContain("warning");
    return stdout;
  }

  try {
    for (const { kind, text, address } of steps) {
      // Port 3000 may be taken.
      if (text === "assay serve") server = await serving(shell(`exec ${text} --port 0`));
      else if (kind === "sh") output = await run(text);
      else if (kind === "text") expect(output).toMatch(excerpt(text));
      else if (kind === "csv")
        expect(fs.readFileSync(filesIn(folder, ["exports"])[0], "utf8")).toMatch(excerpt(text));
      else if (kind === "diff") applyDiff(folder, text);
      else if (kind === "address") await expectPage(server.url + address);
      else throw new Error(`The tutorial has a block of the unknown kind "${kind}".`);
    }
  } finally {
    await server?.stop();
  }
  return steps.map(({ kind }) => kind);
}
