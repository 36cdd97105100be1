import { messageOf } from "../errors";
import { postToWebhook } from "./webhook";

const MAIL_TIMEOUT_MS = 60_000;

/** A mail that is sent again has the same `messageId`, by which many mailboxes drop the copy. */
export async function sendMail(
  url: string,
  mail: { to: string; subject: string; text: string; messageId?: string },
): Promise<void> {
  const { ASSAY_MAIL_FROM: from = mail.to } = process.env;
  const { createTransport } = await import("nodemailer");
  const transport = createTransport({
    url,
    connectionTimeout: MAIL_TIMEOUT_MS,
    socketTimeout: MAIL_TIMEOUT_MS,
  });
  await transport.sendMail({ from, ...mail });
}

async function mailTeam(url: string, text: string): Promise<void> {
  const { ASSAY_MAIL_TO: to } = process.env;
  // The server may be there for alerts alone.
  if (to) await sendMail(url, { to, subject: text.split("\n")[0] ?? "", text });
}

/**
 * Tells the webhook and the mailbox that the environment names. Their addresses are secrets, and
 * never logged.
 */
export async function notify(text: string, log: (line: string) => void): Promise<void> {
  for (const [variable, send] of Object.entries({
    ASSAY_WEBHOOK_URL: postToWebhook,
    ASSAY_SMTP_URL: mailTeam,
  })) {
    const url = process.env[variable];
    if (url)
      await send(url, text).catch((error: unknown) =>
        log(
          `warning: Could not notify ${variable}: ${messageOf(error).replaceAll(url, "its URL")}.`,
        ),
      );
  }
}
