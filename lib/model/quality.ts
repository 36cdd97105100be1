/** Every loaded row ends in exactly one of these. */
export const OUTCOMES = ["kept", "superseded", "duplicate", "quarantined"] as const;
export type Outcome = (typeof OUTCOMES)[number];

export interface Tally {
  rows: number;
  /** Column -> exact sum. */
  amounts: Record<string, string>;
}

export interface CheckResult {
  table: string;
  name: string;
  status: "passed" | "warning" | "failed";
  /** Counts and totals only, since the quality page shows it. */
  detail: string;
}
