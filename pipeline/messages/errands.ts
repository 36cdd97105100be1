// One rule for one recipient. What it has found and what it must still send are one record, written at once.
import { randomUUID } from "node:crypto";
import { Cron } from "croner";
import { recordsOf } from "../access/records";
import type { Alert, Recipient, Subscription } from "../domain/serve-schema";
import { AssayError, messageOf } from "../errors";
import type { Parts } from "../figures/alert";
import type { Message } from "../figures/reading";
import { fingerprint } from "../files";
import { sendMail } from "../refresh/notify";
import { postToWebhook } from "../refresh/webhook";
import { readManifest } from "../site/site";
import { runTask } from "../tasks/run-task";
import { type Warehouse, warehouseOf } from "../warehouse/warehouse";
import { editionFor, readerOf } from "./editions";

export interface Errand {
  name: string;
  rule: Alert | Subscription;
  recipient: Recipient;
}

interface Progress {
  /** Of what an alert was last checked with: the rule and the reader's rights, and then the build. */
  terms?: string;
  builtAt?: string;
  isTrue?: boolean;
  parts?: Parts;
  /** When a subscription was last due, or first seen. */
  since?: string;
  /** `rights` are those that it was computed under. */
  unsent: (Message & { id: string; rights: string })[];
}

interface Context {
  warehouse: Warehouse;
  siteUrl: string;
  signal: AbortSignal;
}

type Step = { progress: Partial<Progress>; message?: Message } | undefined;

export function idOf({ name, rule, recipient }: Errand): string {
  return JSON.stringify(["when" in rule ? "alert" : "subscription", name, recipient]);
}

function subjectOf(
  { page, selection }: Errand["rule"],
  { siteUrl }: Context,
): { page?: string; selection: string; siteUrl: string } {
  return { page, selection, siteUrl };
}

async function checkAlert({ name, recipient }: Errand, rule: Alert, last: Progress, context: Context): Promise<Step> {
  const { warehouse, signal } = context;
  const user = await readerOf(warehouse, recipient.user);
  const terms = fingerprint(rule.report, rule.when, rule.selection, user?.where);
  const isSameRule = terms === last.terms;
  if (isSameRule && (await readManifest(warehouse.site, warehouse.domain))?.builtAt === last.builtAt) return undefined;
  const edition = await editionFor(warehouse, user);
  const check = {
    ...subjectOf(rule, context),
    edition,
    name,
    when: rule.when,
    before: isSameRule ? last.parts : undefined,
  };
  const { isTrue, parts, message } = await runTask("alert", check, signal);
  const fires = isTrue && !(isSameRule && last.isTrue);
  return {
    progress: { terms, builtAt: edition.manifest.builtAt, isTrue, parts },
    message: fires ? message : undefined,
  };
}

/** Times that passed while the server was down give one message, not one each. */
async function checkSchedule(
  { recipient }: Errand,
  rule: Subscription,
  { since }: Progress,
  context: Context,
): Promise<Step> {
  const now = new Date();
  const due = new Cron(rule.schedule).nextRun(since ? new Date(since) : now);
  if (!since) return { progress: { since: now.toISOString() } };
  if (!due || due > now) return undefined;
  const edition = await editionFor(context.warehouse, await readerOf(context.warehouse, recipient.user));
  const message = await runTask("page", { ...subjectOf(rule, context), edition }, context.signal);
  return { progress: { since: now.toISOString() }, message };
}

async function send(
  { mail, webhook_env: variable = "ASSAY_SMTP_URL" }: Recipient,
  { id, subject, text }: Progress["unsent"][number],
): Promise<void> {
  const url = process.env[variable];
  if (!url) throw new AssayError(`${variable} is not set, so the message waits.`);
  const sending = mail
    ? sendMail(url, { to: mail, subject, text, messageId: `<${id}@assay>` })
    : postToWebhook(url, `${subject}\n${text}`);
  await sending.catch((error: unknown) => {
    throw new AssayError(
      `It could not be sent through ${variable}, and waits: ${messageOf(error).replaceAll(url, "its URL")}`,
    );
  });
}

/** Sends what waits, and what has become due. A message is forgotten only after its channel has taken it. */
export async function runErrand(out: string, errand: Errand, siteUrl: string, signal: AbortSignal): Promise<void> {
  const { rule, recipient } = errand;
  const records = recordsOf<Progress>(out, "messages");
  const context = { warehouse: warehouseOf(out, rule.report), siteUrl, signal };
  let progress = (await records.get(idOf(errand))) ?? { unsent: [] };
  const save = (changes: Partial<Progress>): Promise<void> => {
    progress = { ...progress, ...changes };
    return records.put(idOf(errand), progress);
  };
  const rights = fingerprint(rule.report, (await readerOf(context.warehouse, recipient.user))?.where ?? []);
  const step = await ("when" in rule
    ? checkAlert(errand, rule, progress, context)
    : checkSchedule(errand, rule, progress, context));
  const fresh = step?.message ? [{ ...step.message, id: randomUUID(), rights }] : [];
  if (step) await save({ ...step.progress, unsent: [...progress.unsent, ...fresh] });
  for (const message of progress.unsent) {
    // Its figures may be of rows that the recipient has lost since.
    if (message.rights === rights) await send(recipient, message);
    await save({ unsent: progress.unsent.slice(1) });
  }
}
