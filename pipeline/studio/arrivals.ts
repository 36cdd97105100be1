// New data: the first, from which a report is proposed, and any later, which is tried before it is
// accepted.
import path from "node:path";
import type { Doubt } from "../../lib/studio/state";
import { DATA_FOLDER, loadDomain } from "../domain/domain";
import { changeColumn, detailsOf, openDraft } from "../edit/draft";
import { addGuesses } from "../edit/questions";
import { AssayError, messageOf } from "../errors";
import { remove } from "../files";
import { builtInFiles, type Input } from "../init/init";
import type { Habits } from "../init/learn-conventions";
import { runTask } from "../tasks/run-task";
import { ensureBuilt, type StudioBuild } from "./builds";
import { compareBuilds } from "./compare";
import { droppedProject } from "./dropped-project";
import { betterNames } from "./file-names";
import type { Progress } from "./jobs";
import { requireInputs, settingsOf } from "./open-report";
import { plainMessage } from "./plain-message";
import { openPreview, previewReport } from "./preview";
import { catchUp, inTurn, revisionOf, type Session, takeStep } from "./session";
import { keepContents, READ_AT_FILE } from "./snapshots";
import {
  keepTrial,
  placeArrivals,
  startTrial,
  type Trial,
  trialRoot,
  writeContents,
} from "./trial";
import { waitingFolder } from "./uploads";

/** Holds a database's address while the studio runs. The folder gets only this name. */
const DATABASE_VARIABLE = "ASSAY_DATABASE_URL";

export function discardWaiting(session: Session): void {
  session.tried = undefined;
  for (const folder of [waitingFolder(session.folder), trialRoot(session.folder)]) remove(folder);
}

function refuseIfStarted({ history, folder }: Session): void {
  const own = Object.keys(history.files()).find((file) =>
    /^(domain\.yml|report\.yml|gold\/)/.test(file),
  );
  if (own)
    throw new AssayError(
      `${path.join(folder, own)} is there already, and is not overwritten. Open the studio on a new folder.`,
    );
}

async function accept(
  session: Session,
  label: string,
  trial: Trial,
  progress: Progress,
): Promise<void> {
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
  const project = droppedProject(session.folder);
  const trial = startTrial(session.folder, session.history.files(), false);
  progress.say(project ? "Reading the Power BI project" : "Finding the tables and their types");
  const { files, guesses } = await (project
    ? runTask("import", { project, data: path.join(trial.folder, DATA_FOLDER) }, progress.signal)
    : runTask(
        "propose",
        { folder: session.folder, input: inputOf(trial), habits },
        progress.signal,
      ));
  const draft = openDraft(trial.folder, files);
  addGuesses(draft, guesses);
  writeContents(trial, draft.changes());
  await accept(session, "Get data", trial, progress);
}

const UNSETTLED =
  /column "(.+?)": "(.+?)" .* no value in the column settles it\..* set (date_order|decimal_mark):/;

/**
 * A column's own convention counts only for a file whose values say nothing, so no other file is
 * read differently.
 */
function assume(trial: Trial, key: keyof Habits, habits: Habits): void {
  const draft = openDraft(trial.folder);
  const types = key === "date_order" ? ["date", "timestamp"] : ["money", "number", "integer"];
  for (const source of Object.values(draft.domain.sources)) {
    for (const [name, column] of Object.entries(source.columns)) {
      const details = detailsOf(column);
      if (types.includes(details.type) && !details[key])
        changeColumn(source, name, { [key]: habits[key] });
    }
  }
  writeContents(trial, draft.changes());
}

/**
 * Where a new file's dates or numbers could be read in two ways, it goes by `habits`, and says so.
 */
async function buildTrial(
  home: string,
  trial: Trial,
  habits: Habits,
  progress: Progress,
  doubts: Doubt[] = [],
): Promise<StudioBuild & { doubts: Doubt[] }> {
  try {
    return {
      ...(await ensureBuilt(home, loadDomain(trial.folder), trial.files, "tables", progress)),
      doubts,
    };
  } catch (error) {
    const [, column = "", example = "", found] = messageOf(error).match(UNSETTLED) ?? [];
    const key = found as keyof Habits;
    if (!key || doubts.some((doubt) => doubt.key === key)) throw error;
    assume(trial, key, habits);
    return buildTrial(home, trial, habits, progress, [...doubts, { key, column, example }]);
  }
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
  const { warehouse, stamp, doubts } = await buildTrial(folder, trial, habits, progress);
  progress.say("Comparing");
  const domain = loadDomain(trial.folder);
  const preview = await openPreview(warehouse);
  const before = open.preview &&
    open.report && { preview: open.preview, manifest: open.report.manifest };
  const changes = await previewReport(preview, domain, settingsOf(domain, trial.files))
    .then(({ manifest }) => compareBuilds(domain, before, { preview, manifest }))
    .finally(preview.close);
  const better = names ? {} : betterNames(folder, trial, changes.tables, preview.build);
  if (Object.keys(better).length > 0) return tryOut(session, keepsBoth, habits, progress, better);
  const known = open.description.built?.warnings ?? [];
  const warnings = stamp.warnings
    .map((text) => plainMessage(folder, text))
    .filter((text) => !known.includes(text));
  const arrival = { ...changes, namesakes: trial.namesakes, keepsBoth, habits, doubts, warnings };
  session.tried = { trial, arrival, revision: revisionOf(session) };
}

/** Reads the waiting files, and any database again. */
export function readNewData(session: Session, keepsBoth: boolean, habits: Habits): Promise<void> {
  return inTurn(session, "Read new data", (progress) =>
    "domain.yml" in session.history.files()
      ? tryOut(session, keepsBoth, habits, progress)
      : start(
          session,
          ({ folder }) => ({ data: path.join(folder, DATA_FOLDER) }),
          habits,
          progress,
        ),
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
    await takeStep(
      session,
      "Open a sample",
      keepContents(session.folder, builtInFiles(name)),
      progress,
    );
  });
}
