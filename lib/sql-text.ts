/** A value as a DuckDB string literal. NUL would end the statement early, so it becomes U+FFFD. */
export function literal(value: string): string {
  return `'${value.replaceAll("'", "''").replaceAll("\0", "\uFFFD")}'`;
}

export function identifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function literalList(values: readonly string[]): string {
  return values.map(literal).join(", ");
}
