export interface Macro {
  parameters: string[];
  duckdb: string;
}

/** Functions for what the engines spell differently. Models may call them like any other function. */
export const MACROS: Record<string, Macro> = {
  days_between: {
    parameters: ["earlier", "later"],
    duckdb: "date_diff('day', CAST(earlier AS DATE), CAST(later AS DATE))",
  },
  whole_months_between: {
    parameters: ["earlier", "later"],
    duckdb: "(date_diff('month', earlier, later) - CASE WHEN day(later) < day(earlier) THEN 1 ELSE 0 END)",
  },
  add_seconds: { parameters: ["moment", "seconds"], duckdb: "(CAST(moment AS TIMESTAMP) + to_seconds(seconds))" },
  iso_weekday: { parameters: ["moment"], duckdb: "isodow(moment)" },
  month_start: { parameters: ["moment"], duckdb: "CAST(date_trunc('month', moment) AS DATE)" },
  each_day: {
    parameters: ["first_day", "last_day"],
    duckdb: "CAST(unnest(generate_series(first_day, last_day, INTERVAL 1 DAY)) AS DATE)",
  },
  regex_contains: { parameters: ["subject", "pattern"], duckdb: "regexp_matches(subject, pattern)" },
  regex_replace: {
    parameters: ["subject", "pattern", "replacement"],
    duckdb: "regexp_replace(subject, pattern, replacement, 'g')",
  },
};
