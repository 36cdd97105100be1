import type { ReactNode } from "react";

export function Logo(): ReactNode {
  return (
    <svg viewBox="0 0 24 24" className="size-6 shrink-0" aria-hidden="true">
      <rect x="2" y="14" width="5.5" height="8" rx="1.5" fill="#b0713c" />
      <rect x="9.25" y="8" width="5.5" height="14" rx="1.5" fill="#98a2af" />
      <rect x="16.5" y="2" width="5.5" height="20" rx="1.5" fill="#dba62b" />
    </svg>
  );
}
