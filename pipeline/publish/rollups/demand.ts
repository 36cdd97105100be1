import { isTimeGrain } from "../../../lib/calendar";
import { unique } from "../../../lib/collections";
import type { Catalog } from "../../../lib/model/manifest";
import { type Field, fieldFor, type Page, type Report } from "../../../lib/model/report";
import { type Pass, passesOf } from "../../../lib/query/passes";
import { stretchesOf } from "../../../lib/query/periods";
import type { Query } from "../../../lib/query/query";
import { type Need, needOf } from "../../../lib/query/route";
import { visualQueries } from "../../../lib/query/visual-queries";
import { FIRST_VIEW } from "../../../lib/view";

/** One pass that a page makes, and the fields that its reader can filter it by, the most important first. */
export interface Demand {
  pass: Pass;
  need: Need;
  filters: Field[];
}

/** With each choice of measure that the page offers. */
function queriesOf(catalog: Catalog, page: Page): Query[] {
  return page.visuals.flatMap((visual) =>
    visual.measures.flatMap((measure) =>
      visualQueries(catalog, visual, {
        ...FIRST_VIEW,
        options: { [`${visual.id}.measure`]: measure, [`${visual.id}.trend`]: "all" },
      }),
    ),
  );
}

/** The slicers, then what a click on one of the page's charts selects. */
function filtersOf(report: Report, page: Page, fact: string): Field[] {
  const clicked = page.visuals.flatMap(({ type, by }) => (type === "table" ? [] : by));
  const names = [...report.slicers, ...clicked].filter((name) => report.dimensions[name] && !isTimeGrain(name));
  return unique(names.flatMap((name) => fieldFor(report, fact, name) ?? []));
}

/** What the report's pages ask of one fact. A drill-through page reads rows, so it wants no rollup. */
export function demandsOn(catalog: Catalog, fact: string): Demand[] {
  const { report } = catalog;
  return report.pages
    .filter((page) => !page.for)
    .flatMap((page) =>
      queriesOf(catalog, page)
        .filter(({ selection }) => !selection.from)
        .flatMap((query) =>
          passesOf(catalog, query)
            .filter((pass) => pass.fact === fact)
            .map((pass) => {
              const [stretch] = stretchesOf(query, pass.aggregates[0]?.kind === "last" ? "day" : undefined);
              return {
                pass,
                need: needOf(report, pass, query, stretch?.grain),
                filters: filtersOf(report, page, fact),
              };
            }),
        ),
    )
    .filter(({ need }) => !need.needsRows);
}
