import type { Visual } from "../../lib/model/report";
import type { Row } from "../../lib/query/query";

export interface VisualProps {
  visual: Visual;
  /** The answers to the visual's queries under the present selection; absent while they are computed. */
  results?: Row[][];
}
