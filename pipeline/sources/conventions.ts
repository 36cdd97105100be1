/** How one column of one file writes its values. */
export interface Convention {
  /** For money: the decimal places that hold every value. */
  scale?: number;
}

export type Conventions = Record<string, Convention>;
