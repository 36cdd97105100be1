import type { ReactNode } from "react";

/** The shape of a series, without axes. A gap in the values is a gap in the line. */
export function Sparkline({ values, color }: { values: (number | null)[]; color: string }): ReactNode {
  const present = values.filter((value) => value !== null);
  if (present.length < 2) return null;
  const [low, high] = [Math.min(...present), Math.max(...present)];
  const path = values.map((value, index) => {
    if (value === null) return "";
    const height = high > low ? (value - low) / (high - low) : 0.5;
    return `${(values[index - 1] ?? null) === null ? "M" : "L"}${index},${(1 - height).toFixed(3)}`;
  });
  return (
    <svg
      viewBox={`0 0 ${values.length - 1} 1`}
      preserveAspectRatio="none"
      aria-hidden="true"
      data-points={present.length}
      className="ml-auto h-7 w-full max-w-28 min-w-0 shrink-[9] overflow-visible"
    >
      <path
        d={path.join("")}
        fill="none"
        stroke={color}
        strokeWidth={1.5}
        strokeLinejoin="round"
        vectorEffect="non-scaling-stroke"
      />
    </svg>
  );
}
