import net from "node:net";
import type { BaseOptions, SASLMechanismValue, SASLOptions } from "@platformatic/kafka";
import type { KafkaSettings } from "../../domain/settings";
import { AssayError, messageOf } from "../../errors";

function credentials({ mechanism, user, password_env }: NonNullable<KafkaSettings["sasl"]>): SASLOptions {
  const password = process.env[password_env];
  if (!password) throw new AssayError(`Set the environment variable ${password_env} to the Kafka password of ${user}.`);
  return { mechanism: mechanism.toUpperCase() as SASLMechanismValue, username: user, password };
}

export function clientOptions({ brokers, tls, sasl }: KafkaSettings): BaseOptions {
  // Hosted clusters route by the server name, which TLS does not allow to be an address.
  const tlsServerName = !brokers.some((broker) => net.isIP(broker.replace(/:\d+$/, "")));
  return {
    clientId: "assay",
    bootstrapBrokers: brokers,
    retries: 3,
    retryDelay: 500,
    ...(tls && { tls: {}, tlsServerName }),
    ...(sasl && { sasl: credentials(sasl) }),
  };
}

/** The client wraps a fault in one error for each attempt and broker. Outermost first. */
export function causesOf(error: unknown): string[] {
  const { cause, errors } = Object(error) as Partial<AggregateError>;
  const inner = errors?.at(-1) ?? cause;
  return [messageOf(error), ...(inner ? causesOf(inner) : [])];
}

const CURES: [RegExp, string][] = [
  [/SASL|authentication/i, "Check kafka.sasl in assay.yml, and the password."],
  [/self.signed|unable to (get|verify)/i, "Name the file of your certificate authority in NODE_EXTRA_CA_CERTS."],
  [/authorization/i, "Give this user the right to use the topic."],
];

/** What went wrong at the root, and what to do about it. */
export function explainFault(error: unknown): string {
  const reason = causesOf(error).findLast(Boolean)?.replace(/\.?$/, ".") ?? "";
  const cure = CURES.find(([sign]) => sign.test(reason))?.[1];
  return `${reason} ${cure ?? "Check that the brokers are up, and that kafka.tls and kafka.sasl in assay.yml suit their port."}`;
}
