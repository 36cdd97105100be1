import { type Command, Option } from "commander";
import { UsageError } from "../errors";
import { parseMemory } from "./options";

export interface EngineFlags {
  engine: "duckdb" | "spark";
  spark?: string;
}

export function withEngineOptions(command: Command): Command {
  return command
    .addOption(
      new Option("--engine <engine>", "what runs silver, gold, checks and rollups")
        .choices(["duckdb", "spark"])
        .default("duckdb"),
    )
    .option(
      "--spark <address>",
      "for --engine spark: a Spark Connect server, such as sc://localhost:15002",
    )
    .option(
      "--memory <size>",
      "the memory to stay within, by spilling to disk; at least 500MB (default: 4GB)",
      parseMemory,
    );
}

export function sparkAddress({ engine, spark }: EngineFlags): string | undefined {
  if ((engine === "spark") !== (spark !== undefined))
    throw new UsageError("--engine spark and --spark <address> go together.");
  return spark;
}
