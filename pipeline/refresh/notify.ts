import { messageOf } from "../errors";

const TIMEOUT_MS = 10_000;

async function postToWebhook(url: string, text: string): Promise<void> {
  // Slack reads these three characters as markup.
  const escaped = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const response = await fetch(url, {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({ text: escaped }),
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  if (!response.ok) throw new Error(`it answered ${response.status}`);
}

async function sendMail(url: string, text: string): Promise<void> {
  const { ASSAY_MAIL_TO: to, ASSAY_MAIL_FROM: from = to } = process.env;
  if (!to) throw new Error("ASSAY_MAIL_TO is not set");
  const { createTransport } = await import("nodemailer");
  await createTransport(url).sendMail({ from, to, subject: text.split("\n")[0], text });
}

/** Tells the webhook and the mailbox that the environment names. Their addresses are secrets, and never logged. */
export async function notify(text: string, log: (line: string) => void): Promise<void> {
  for (const [variable, send] of Object.entries({ ASSAY_WEBHOOK_URL: postToWebhook, ASSAY_SMTP_URL: sendMail })) {
    const url = process.env[variable];
    if (url)
      await send(url, text).catch((error: unknown) =>
        log(`warning: Could not notify ${variable}: ${messageOf(error).replaceAll(url, "its URL")}.`),
      );
  }
}
