import { spawnSync } from "node:child_process";
import path from "node:path";
import { PACKAGE_ROOT } from "../pipeline/package";
import { timed } from "./results";

export interface BuildCost {
  seconds: number;
  /** Seconds for each stage. */
  stages: Record<string, number>;
  peakMb: number;
}

const REPORT_PEAK =
  'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';

/** Runs `assay build` as a user does, in a process of its own, start-up included. */
export async function measureBuild(args: string[]): Promise<BuildCost> {
  const command = [
    "--import",
    "tsx",
    "--import",
    REPORT_PEAK,
    path.join(PACKAGE_ROOT, "scripts/assay.ts"),
    "build",
    ...args,
  ];
  const [seconds, { status, stderr }] = await timed(() =>
    spawnSync(process.execPath, command, { encoding: "utf8" }),
  );
  if (status !== 0) throw new Error(stderr);
  process.stderr.write(stderr.replace(/^peak.*\n/gm, ""));
  return {
    seconds,
    stages: Object.fromEntries(
      [...stderr.matchAll(/^[\w-]+: (\w+) +([\d.]+) s$/gm)].map(([, stage, time]) => [
        stage,
        Number(time),
      ]),
    ),
    peakMb: Math.round(
      (Math.max(...[...stderr.matchAll(/^peak (\d+)/gm)].map((match) => Number(match[1]))) * 1024) /
        1e6,
    ),
  };
}
