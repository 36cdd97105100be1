// New data: the first, from which a report is proposed, and any later, which is tried before it is accepted.
import path from "node:path";
import { entry } from "../../lib/collections";
import { DATA_FOLDER, loadDomain } from "../domain/domain";
import { openDraft } from "../edit/draft";
import { addGuesses } from "../edit/questions";
import { AssayError } from "../errors";
import { remove } from "../files";
import { builtInFiles, type Input } from "../init/init";
import type { Habits } from "../init/learn-conventions";
import { runTask } from "../tasks/run-task";
import { ensureBuilt } from "./builds";
import { compareBuilds } from "./compare";
import type { Progress } from "./jobs";
import { plainMessage, requireInputs, settingsOf } from "./open-report";
import { openPreview, type Preview, previewReport } from "./preview";
import { catchUp, inTurn, revisionOf, type Session, takeStep } from "./session";
import { keepContents, READ_AT_FILE } from "./snapshots";
import { keepTrial, placeArrivals, startTrial, type Trial, trialRoot, winningName, writeContents } from "./trial";
import { waitingFolder } from "./uploads";

/** Holds a database's address while the studio runs. The folder gets only this name. */
const DATABASE_VARIABLE = "ASSAY_DATABASE_URL";

export function discardWaiting(session: Session): void {
  session.tried = undefined;
  for (const folder of [waitingFolder(session.folder), trialRoot(session.folder)]) remove(folder);
}

function refuseIfStarted({ history, folder }: Session): void {
  const own = Object.keys(history.files()).find((file) => /^(domain\.yml|report\.yml|gold\/)/.test(file));
  if (own)
    throw new AssayError(
      `${path.join(folder, own)} is there already, and is not overwritten. Open the studio on a new folder.`,
    );
}

async function accept(session: Session, label: string, trial: Trial, progress: Progress): Promise<void> {
  await takeStep(session, label, keepTrial(session.folder, trial), progress);
  discardWaiting(session);
}

async function start(
  session: Session,
  inputOf: (trial: Trial) => Input,
  habits: Habits,
  progress: Progress,
): Promise<void> {
  refuseIfStarted(session);
  const trial = startTrial(session.folder, session.history.files(), false);
  progress.say("Finding the tables and their types");
  const { files, guesses } = await runTask(
    "propose",
    { folder: session.folder, input: inputOf(trial), habits },
    progress.signal,
  );
  const draft = openDraft(trial.folder, files);
  addGuesses(draft, guesses);
  writeContents(trial, draft.changes());
  await accept(session, "Get data", trial, progress);
}

/** New names for the waiting files whose rows may have lost to those of an older file. */
function outranked({ tried, folder }: Session, { build }: Preview): Record<string, string> {
  const names: Record<string, string> = {};
  const { trial, arrival } = tried as NonNullable<Session["tried"]>;
  for (const { table } of arrival.tables.filter(({ known }) => known > 0)) {
    // A sheet or a zip's member goes by the file that holds it.
    const loaded = entry(build.sources, table).batches.map(({ file }) => file.replace(/(?<=\.zip)\/.*|#[^/]*$/i, ""));
    const rivals = loaded.filter((file) => !file.includes("/") && !(`${DATA_FOLDER}/${file}` in trial.arrivals));
    for (const [file, place] of Object.entries(trial.arrivals)) {
      const [stored, name] = [file.slice(DATA_FOLDER.length + 1), path.relative(waitingFolder(folder), place)];
      const isCorrection = trial.namesakes.includes(stored);
      const winning = loaded.includes(stored) && !isCorrection && winningName(stored, rivals);
      if (winning) names[name.replaceAll(path.sep, "/")] = winning;
    }
  }
  return names;
}

async function tryOut(
  session: Session,
  keepsBoth: boolean,
  habits: Habits,
  progress: Progress,
  names?: Record<string, string>,
): Promise<void> {
  const { folder, history, open } = session;
  session.tried = undefined;
  const trial = startTrial(folder, history.files(), keepsBoth, names);
  if (open.variables?.length) writeContents(trial, { [READ_AT_FILE]: new Date().toISOString() });
  requireInputs(trial.files, open.variables ?? [], progress).say("Finding the files' tables");
  await placeArrivals(trial, habits, progress);
  const domain = loadDomain(trial.folder);
  const { warehouse, stamp } = await ensureBuilt(folder, domain, trial.files, "tables", progress);
  progress.say("Comparing");
  const preview = await openPreview(warehouse);
  try {
    const { manifest } = await previewReport(preview, domain, settingsOf(domain, trial.files));
    const before = open.preview && open.report && { preview: open.preview, manifest: open.report.manifest };
    const changes = await compareBuilds(domain, before, { preview, manifest });
    const known = open.description.built?.warnings ?? [];
    const warnings = stamp.warnings.map((text) => plainMessage(folder, text)).filter((text) => !known.includes(text));
    const arrival = { ...changes, namesakes: trial.namesakes, keepsBoth, warnings };
    session.tried = { trial, arrival, revision: revisionOf(session) };
  } finally {
    await preview.close();
  }
  const renamed = names ? {} : outranked(session, preview);
  if (Object.keys(renamed).length > 0) await tryOut(session, keepsBoth, habits, progress, renamed);
}

/** Reads the waiting files, and any database again. */
export function readNewData(session: Session, keepsBoth: boolean, habits: Habits): Promise<void> {
  return inTurn(session, "Read new data", (progress) =>
    "domain.yml" in session.history.files()
      ? tryOut(session, keepsBoth, habits, progress)
      : start(session, ({ folder }) => ({ data: path.join(folder, DATA_FOLDER) }), habits, progress),
  );
}

export function acceptNewData(session: Session): Promise<void> {
  return inTurn(session, "Accept new data", async (progress) => {
    const { tried } = session;
    if (tried?.revision !== revisionOf(session))
      throw new AssayError("The report has changed since. Read the files again.");
    await accept(session, "Accept new data", tried.trial, progress);
  });
}

export function connect(session: Session, url: string, habits: Habits): Promise<void> {
  return inTurn(session, "Connect", async (progress) => {
    const [variable = DATABASE_VARIABLE] = session.open.variables ?? [];
    process.env[variable] = url;
    if (session.open.variables?.length) return catchUp(session, progress);
    discardWaiting(session);
    await start(session, () => ({ database: variable }), habits, progress);
  });
}

export function startFromSample(session: Session, name: string): Promise<void> {
  return inTurn(session, "Open a sample", async (progress) => {
    refuseIfStarted(session);
    await takeStep(session, "Open a sample", keepContents(session.folder, builtInFiles(name)), progress);
  });
}
