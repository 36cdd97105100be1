/** The text before and after a diff block of the docs. */
export function sidesOf(diff) {
  const without = (mark) =>
    diff
      .split("\n")
      .filter((line) => !line.startsWith(mark))
      .map((line) => line.slice(1))
      .join("\n");
  return [without("+"), without("-")];
}
