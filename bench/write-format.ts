// Runs in a process of its own, since a build would report its parent's peak of memory as its own.
import path from "node:path";
import { movesOf, WRITERS } from "./format-writers";

const [file = "", rows] = process.argv.slice(2);
WRITERS[path.basename(file)]?.(file, movesOf(Number(rows)));
