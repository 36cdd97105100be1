import type { RefObject } from "react";
import type { Grid } from "../../lib/export/grid";
import type { Visual } from "../../lib/model/report";
import type { Row } from "../../lib/query/query";

export interface VisualProps {
  visual: Visual;
  /** The answers to the visual's queries under the present selection; absent while they are computed. */
  results?: Row[][];
  /** A visual whose figures are not those of its first query puts them here, for export. */
  ownGrid?: RefObject<Grid | undefined>;
}
