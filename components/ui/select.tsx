import type { ReactNode } from "react";

interface SelectProps {
  label: string;
  /** Without it, the label is for screen readers only. */
  showsLabel?: boolean;
  value: string;
  choices: [value: string, text: string][];
  onChange(value: string): void;
}

export function Select({ label, showsLabel, value, choices, onChange }: SelectProps): ReactNode {
  return (
    <label className="flex min-w-0 flex-col gap-1 print:hidden">
      <span className={showsLabel ? "text-xs text-muted" : "sr-only"}>{label}</span>
      <select
        className={`control truncate px-2 ${showsLabel ? "max-w-48" : "h-8 max-w-32 text-[13px] sm:max-w-44"}`}
        value={value}
        onChange={({ target }) => onChange(target.value)}
      >
        {choices.map(([choice, text]) => (
          <option key={choice} value={choice}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}
