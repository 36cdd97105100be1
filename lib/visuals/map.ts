import type { ChartGrid } from "../grids/chart-grid";
import { t } from "../words/words";
import { chartKind, detailKeys } from "./chart-kind";
import type { VisualKind } from "./kind";

export const kind: VisualKind<unknown, ChartGrid> = {
  ...chartKind({ picksMeasure: true }),
  name: () => t("Map"),
  offers: [],
  keys: (zod, name) => ({
    ...detailKeys(zod, name),
    leader: zod.strictObject({ of: name, by: name }).optional(),
  }),
  check: ({ dimensions }, { by: [name = ""] }) =>
    dimensions[name]?.map
      ? undefined
      : {
          key: "by",
          message: t(
            'A map needs places, and "{name}" has none. Choose another, or set its "map" in report.yml.',
            {
              name,
            },
          ),
        },
  canvas: "map",
};
