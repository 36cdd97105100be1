import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net, { type AddressInfo } from "node:net";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { listFolder, remove } from "../pipeline/files";
import { PACKAGE_ROOT } from "../pipeline/package";

// Real servers on loopback for the cluster tests and benchmarks, from what .ci/install-cluster fetched.
const SPARK_HOME = path.join(PACKAGE_ROOT, ".cache/spark/pyspark");
const JARS = path.join(PACKAGE_ROOT, ".cache/jars");
const LOOPBACK = "127.0.0.1";

export async function freePort(): Promise<number> {
  const server = net.createServer().listen(0, LOOPBACK);
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

async function listening(port: number, child: ChildProcess, log: string): Promise<void> {
  for (const deadline = Date.now() + 180_000; Date.now() < deadline && child.exitCode === null; await sleep(300)) {
    const socket = net.connect(port, LOOPBACK);
    if (
      await once(socket, "connect")
        .catch(() => false)
        .finally(() => socket.destroy())
    )
      return;
  }
  throw new Error(`Nothing came to listen on port ${port}:\n${fs.readFileSync(log, "utf8").slice(-3000)}`);
}

/** In a process group of its own, so that killing it also ends the executors that it starts. */
function launch(command: string, args: string[], log: string, env: Record<string, string> = {}): ChildProcess {
  const output = fs.openSync(log, "a");
  return spawn(command, args, {
    cwd: path.dirname(log),
    detached: true,
    stdio: ["ignore", output, output],
    env: { ...process.env, ...env },
  });
}

async function kill(child: ChildProcess): Promise<void> {
  if (child.exitCode !== null || child.signalCode) return;
  process.kill(-(child.pid as number), "SIGKILL");
  await once(child, "exit");
}

export interface SparkCluster {
  address: string;
  stop(): Promise<void>;
}

/** On small tables, compiling code and planning anew take longer than the work that they would speed up. */
const QUICK_JVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:ReservedCodeCacheSize=256m";
export const FOR_SMALL_DATA = {
  "spark.driver.extraJavaOptions": QUICK_JVM,
  "spark.executor.extraJavaOptions": QUICK_JVM,
  "spark.sql.adaptive.enabled": false,
  "spark.sql.codegen.wholeStage": false,
};

/** A standalone master, two workers of one core each, and a Spark Connect server with Delta Lake. */
export async function startSpark(tuning: object = {}): Promise<SparkCluster> {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "assay-spark-"));
  const log = path.join(folder, "log");
  const env = {
    SPARK_HOME,
    SPARK_LOCAL_IP: LOOPBACK,
    SPARK_LOCAL_HOSTNAME: LOOPBACK,
    SPARK_SCALA_VERSION: "2.13",
    SPARK_LOCAL_DIRS: folder,
    SPARK_CONF_DIR: folder,
  };
  fs.writeFileSync(
    path.join(folder, "log4j2.properties"),
    "rootLogger.level=warn\nrootLogger.appenderRef.out.ref=out\nappender.out.type=Console\nappender.out.name=out\n",
  );
  const [masterPort, connectPort] = [await freePort(), await freePort()];
  const masterUrl = `spark://${LOOPBACK}:${masterPort}`;
  const daemon = (name: string, ...args: string[]): ChildProcess =>
    launch(
      "bash",
      [
        path.join(SPARK_HOME, "bin/spark-class"),
        `org.apache.spark.deploy.${name}`,
        "--host",
        LOOPBACK,
        "--webui-port",
        "0",
        ...args,
      ],
      log,
      { ...env, SPARK_DAEMON_MEMORY: "256m", SPARK_MASTER_OPTS: "-Dspark.master.rest.enabled=false" },
    );
  const delta = listFolder(path.join(JARS, "delta"))
    .filter((jar) => jar.startsWith("delta-"))
    .map((jar) => path.join(JARS, "delta", jar))
    .join(path.delimiter);
  const settings = {
    "spark.connect.grpc.binding.address": LOOPBACK,
    "spark.connect.grpc.binding.port": connectPort,
    "spark.sql.extensions": "io.delta.sql.DeltaSparkSessionExtension",
    "spark.sql.catalog.spark_catalog": "org.apache.spark.sql.delta.catalog.DeltaCatalog",
    "spark.driver.extraClassPath": delta,
    "spark.executor.extraClassPath": delta,
    "spark.executor.memory": "4g",
    "spark.ui.enabled": false,
    // The defaults are for hundreds of cores.
    "spark.sql.shuffle.partitions": 2,
    "spark.databricks.delta.snapshotPartitions": 2,
    "spark.locality.wait": 0,
    ...tuning,
    // Otherwise every session compiles and warms up its own copy of each executor's code.
    "spark.sql.artifact.isolation.enabled": false,
  };
  const children = [daemon("master.Master", "--port", String(masterPort))];
  const stop = async (): Promise<void> => {
    await Promise.all(children.map(kill));
    remove(folder);
  };
  try {
    await listening(masterPort, children[0] as ChildProcess, log);
    for (const worker of ["a", "b"])
      children.push(
        daemon("worker.Worker", "--cores", "1", "--memory", "4g", "--work-dir", path.join(folder, worker), masterUrl),
      );
    const flags = Object.entries(settings).flatMap(([name, value]) => ["--conf", `${name}=${value}`]);
    const server = launch(
      "bash",
      [
        path.join(SPARK_HOME, "bin/spark-submit"),
        "--master",
        masterUrl,
        ...flags,
        "--class",
        "org.apache.spark.sql.connect.service.SparkConnectServer",
      ],
      log,
      { ...env, SPARK_DAEMON_MEMORY: "3g" },
    );
    children.push(server);
    await listening(connectPort, server, log);
  } catch (error) {
    await stop();
    throw error;
  }
  return { address: `sc://${LOOPBACK}:${connectPort}`, stop };
}

export interface KafkaBroker {
  address: string;
  /** Kills it and starts it again on the same data. */
  restart(): Promise<void>;
  stop(): Promise<void>;
}

/** One broker in KRaft mode. */
export async function startKafka(): Promise<KafkaBroker> {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "assay-kafka-"));
  const [log, properties] = [path.join(folder, "log"), path.join(folder, "server.properties")];
  const [port, controllerPort] = [await freePort(), await freePort()];
  const settings = {
    "process.roles": "broker,controller",
    "node.id": 1,
    "controller.quorum.voters": `1@${LOOPBACK}:${controllerPort}`,
    listeners: `PLAINTEXT://${LOOPBACK}:${port},CONTROLLER://${LOOPBACK}:${controllerPort}`,
    "controller.listener.names": "CONTROLLER",
    "log.dirs": path.join(folder, "data"),
    "num.partitions": 2,
    "offsets.topic.replication.factor": 1,
    "broker.session.timeout.ms": 4000,
    "broker.heartbeat.interval.ms": 500,
  };
  fs.writeFileSync(
    properties,
    Object.entries(settings)
      .map(([name, value]) => `${name}=${value}\n`)
      .join(""),
  );
  const java = ["-Xmx1g", "-cp", path.join(JARS, "kafka", "*")];
  execFileSync(
    "java",
    [...java, "kafka.tools.StorageTool", "format", "-t", "YXNzYXktdGVzdC1rYWZrYQ", "-c", properties],
    { stdio: "ignore" },
  );
  let child: ChildProcess;
  const start = async (): Promise<void> => {
    child = launch("java", [...java, "kafka.Kafka", properties], log);
    await listening(port, child, log);
  };
  await start();
  return {
    address: `${LOOPBACK}:${port}`,
    restart: () => kill(child).then(start),
    stop: () => kill(child).then(() => remove(folder)),
  };
}
