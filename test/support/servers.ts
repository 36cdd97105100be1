import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import mysql from "mysql2/promise";
import pg from "pg";
import { freePort } from "../../scripts/cluster/daemons";

export const PASSWORD = "s3cret-pass";

async function eventually(attempt, seconds = 60) {
  for (const deadline = Date.now() + seconds * 1000; ; await sleep(250)) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** Neither server runs as root, so under root they get a folder and an identity of their own. */
function home(user) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), `assay-${user}-`));
  const id = (flag) => Number(execFileSync("id", [flag, user]));
  const identity = process.getuid() === 0 ? { uid: id("-u"), gid: id("-g") } : {};
  if (identity.uid) fs.chownSync(folder, identity.uid, identity.gid);
  return { folder, options: { ...identity, cwd: folder, stdio: "ignore" } };
}

function running(child, folder, client, scheme, port, run) {
  return {
    port,
    run,
    url: (through = port) => `${scheme}://reader:${PASSWORD}@127.0.0.1:${through}/assay`,
    async stop() {
      await client.end();
      child.kill(scheme === "mysql" ? "SIGTERM" : "SIGINT");
      await once(child, "exit");
      fs.rmSync(folder, { recursive: true });
    },
  };
}

export async function startPostgres() {
  const { folder, options } = home("postgres");
  const bin = path.join("/usr/lib/postgresql", fs.readdirSync("/usr/lib/postgresql").at(-1), "bin");
  fs.writeFileSync(path.join(folder, "password"), PASSWORD);
  execFileSync(
    path.join(bin, "initdb"),
    ["-D", "data", "-U", "reader", "-A", "scram-sha-256", "--pwfile=password", "-E", "UTF8", "--no-sync"],
    options,
  );
  const port = await freePort();
  // Not the defaults, to show that the server's date style and zone do not leak into values.
  const settings = [
    "-h",
    "127.0.0.1",
    "-p",
    String(port),
    "-k",
    folder,
    "-c",
    "fsync=off",
    "-c",
    "datestyle=SQL,DMY",
    "-c",
    "timezone=Pacific/Auckland",
  ];
  const child = spawn(path.join(bin, "postgres"), ["-D", "data", ...settings], options);
  const connect = (database) =>
    new pg.Client({ host: "127.0.0.1", port, user: "reader", password: PASSWORD, database }).connect();
  const admin = await eventually(() => connect("postgres"));
  await admin.query("CREATE DATABASE assay");
  await admin.end();
  const client = await connect("assay");
  return running(child, folder, client, "postgres", port, (sql) => client.query(sql));
}

export async function startMariaDb() {
  const { folder, options } = home("mysql");
  const common = ["--no-defaults", `--datadir=${folder}/data`];
  execFileSync(
    "mariadb-install-db",
    [...common, "--auth-root-authentication-method=normal", "--skip-test-db"],
    options,
  );
  const port = await freePort();
  const socketPath = path.join(folder, "socket");
  const child = spawn(
    "/usr/sbin/mariadbd",
    [...common, `--socket=${socketPath}`, `--port=${port}`, "--bind-address=127.0.0.1", "--default-time-zone=+13:00"],
    options,
  );
  const client = await eventually(() => mysql.createConnection({ socketPath, user: "root", multipleStatements: true }));
  await client.query(
    `CREATE DATABASE assay CHARACTER SET utf8mb4; USE assay; GRANT SELECT ON assay.* TO reader@'127.0.0.1' IDENTIFIED BY '${PASSWORD}'`,
  );
  return running(child, folder, client, "mysql", port, (sql) => client.query(sql));
}

/** Passes connections on to a port on loopback, and cuts the first `cuts` of them after some bytes of answer. */
export async function cuttingProxy(port, bytes, cuts) {
  let remaining = cuts;
  const server = net.createServer((client) => {
    const upstream = net.connect(port, "127.0.0.1");
    const limit = remaining-- > 0 ? bytes : Number.POSITIVE_INFINITY;
    const cut = () => [client, upstream].map((socket) => socket.destroy());
    for (const socket of [client, upstream]) socket.on("error", cut).on("close", cut);
    client.pipe(upstream).pipe(client);
    upstream.on("data", () => upstream.bytesRead > limit && cut());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { port: server.address().port, close: () => server.close() };
}
