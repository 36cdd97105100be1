import type { Line, Merge } from "../../sheet";

/** Stands for a formula that was saved without its value, as programs other than Excel write them. */
export const UNCALCULATED = "#UNCALCULATED";
export const UNCALCULATED_CURE = "Its formulas have no saved values: open the workbook in Excel and save it.";

/** One sheet, as each kind of workbook gives it. */
export interface WorkbookSheet {
  epoch?: string;
  /** Complete for every row that has been read. */
  merges: Merge[];
  /** Its rows that hold something. `onCurrency` hears of each cell that is formatted as money. */
  lines(onCurrency: (position: number, mark: string) => void): AsyncIterable<Line[]> | Iterable<Line[]>;
  /** False where numbers are text, as in a web page that is called a workbook. */
  hasTypedCells: boolean;
}
