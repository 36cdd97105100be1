import { z } from "zod";
import { name, oneOrMore, variable } from "./names";

const address = z.url({ protocol: /^https?$/, error: "Give a whole address, such as https://reports.example.org/." });

/** As `assay users add --where` takes it. */
export const rowFilter = z.string().regex(/^[a-z]\w*!?=/, "Write it as in a link: country=France or country!=France.");

const sso = z.strictObject({
  issuer: address.describe("The provider's address, under which its .well-known/openid-configuration lies."),
  client_id: z.string(),
  client_secret_env: variable.optional().describe("The environment variable that holds the client's secret."),
  scopes: z.array(z.string()).default([]).describe("Asked for beside openid, email and profile."),
  name_claim: z.string().default("email").describe("The claim that a user is known by."),
});

const role = z.strictObject({
  when: z
    .record(z.string(), oneOrMore(z.string()))
    .refine((claims) => Object.keys(claims).length > 0, "Name a claim, as in { groups: finance }.")
    .describe("Claim -> the values of which a user must have one."),
  reports: z.array(z.string()).min(1).optional().describe("Without it, every report."),
  where: oneOrMore(rowFilter)
    .default([])
    .describe("The rows that it may see. {claim} stands for the user's own value."),
});

const embed = z.strictObject({
  origins: z
    .array(
      z
        .string()
        .regex(/^https?:\/\/[a-z0-9.-]+(:\d+)?$/, "Give an origin with no path, such as https://portal.example.org."),
    )
    .min(1),
  secret_env: variable.describe("The environment variable that holds the key which tokens are signed with."),
});

const recipient = z.union([
  z.email().transform((mail): Recipient => ({ user: mail, mail })),
  z
    .strictObject({ user: z.string(), mail: z.email().optional(), webhook_env: variable.optional() })
    .refine(({ mail, webhook_env }) => Boolean(mail) !== Boolean(webhook_env), "Give either mail or webhook_env."),
]);

const sending = {
  report: z.string(),
  page: name.optional().describe("Defaults to the first."),
  selection: z.string().default("").describe("Written as in a link: year=2024&country=France."),
  to: z.array(recipient).min(1).describe("Users. Each gets figures from their own rows."),
};

const alert = z.strictObject({ ...sending, when: z.string().describe("A formula, such as '[revenue] < 10000'.") });
const subscription = z.strictObject({
  ...sending,
  schedule: z.string().describe('A cron pattern, such as "0 7 * * 1".'),
});

/** The optional `serve.yml` in an output folder. */
export const serveSchema = z
  .strictObject({
    url: address.optional().describe("Where readers reach the site."),
    sso: sso.optional(),
    roles: z.record(name, role).default({}).describe("For those who use single sign-on. The first that fits holds."),
    embed: embed.optional(),
    alerts: z.record(name, alert).default({}),
    subscriptions: z.record(name, subscription).default({}),
  })
  .refine(({ url, sso: provider }) => url || !provider, {
    path: ["url"],
    error: "Single sign-on needs the address of the site.",
  });

export interface Recipient {
  user: string;
  mail?: string;
  webhook_env?: string;
}
export type ServeSettings = z.output<typeof serveSchema>;
export type Alert = z.output<typeof alert>;
export type Subscription = z.output<typeof subscription>;
