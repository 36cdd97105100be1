import type { Domain } from "../domain/domain";

export interface Settings {
  currency: string;
  thresholds: Record<string, number>;
}

export function readSettings(domain: Domain): Settings {
  return { currency: domain.report.currency, thresholds: domain.thresholds };
}
