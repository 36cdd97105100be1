import {
  ChartArea,
  ChartBar,
  ChartCandlestick,
  ChartColumn,
  ChartColumnBig,
  ChartLine,
  ChartNoAxesCombined,
  ChartPie,
  ChartScatter,
  Funnel,
  Gauge,
  Globe,
  Grid3x3,
  LayoutDashboard,
  type LucideIcon,
  Network,
  RectangleHorizontal,
  Shapes,
  Table,
  TableProperties,
  Text,
} from "lucide-react";
import type { ReactNode } from "react";
import { ownTypes } from "../../lib/pages/own-visuals";
import { kindOf } from "../../lib/visuals/registry";

const ICONS: Record<string, LucideIcon> = {
  cards: RectangleHorizontal,
  bars: ChartColumn,
  line: ChartLine,
  area: ChartArea,
  combo: ChartNoAxesCombined,
  ranking: ChartBar,
  histogram: ChartColumnBig,
  ring: ChartPie,
  treemap: LayoutDashboard,
  funnel: Funnel,
  waterfall: ChartCandlestick,
  scatter: ChartScatter,
  gauge: Gauge,
  map: Globe,
  matrix: Grid3x3,
  table: Table,
  pivot: TableProperties,
  tree: Network,
  text: Text,
};

export function typeChoices(): [string, string][] {
  return ownTypes().map((type) => [type, kindOf({ type }).name?.() ?? type]);
}

export function Gallery({ onPick }: { onPick(type: string): void }): ReactNode {
  return (
    <fieldset className="grid grid-cols-4 gap-0.5">
      <legend className="part-title mb-1.5">Add a visual</legend>
      {typeChoices().map(([type, name]) => {
        const Icon = ICONS[type] ?? Shapes;
        return (
          <button
            key={type}
            type="button"
            aria-label={name}
            className="flex min-h-12 min-w-0 flex-col items-center gap-1 py-1.5 rounded-lg text-[11px] hover:bg-raised"
            onClick={() => onPick(type)}
          >
            <Icon className="size-5 text-accent" strokeWidth={1.5} />
            <span className="line-clamp-2 max-w-full leading-3 tracking-tight">
              {name.replace("Decomposition", "Decompo\u00adsition")}
            </span>
          </button>
        );
      })}
    </fieldset>
  );
}
