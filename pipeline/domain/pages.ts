import { isTimeGrain } from "../../lib/calendar";
import { QUALITY_PAGE } from "../../lib/model/manifest";
import { factsOf, fieldFor, type Page, type Report, type Visual, type VisualType } from "../../lib/model/report";
import { sentenceCase } from "../../lib/text";
import { suggest } from "../errors";
import type { ReportSpec, VisualSpec } from "./report-schema";
import type { YamlFile, YamlPath } from "./yaml-file";

/** The fewest and the most dimensions that each type of visual groups by. */
const DIMENSIONS_TAKEN: Record<VisualType, [number, number]> = {
  cards: [0, 0],
  bars: [1, 1],
  ring: [1, 1],
  map: [1, 1],
  table: [1, 12],
};

const RESERVED_PAGES = [QUALITY_PAGE, "data"];

type Fail = (key: string, message: string) => never;

function checkVisual(report: Report, spec: VisualSpec, fail: Fail): void {
  const known = (key: string, names: string[], choices: string[]): void => {
    const unknown = names.find((name) => !choices.includes(name));
    if (unknown) fail(key, `"${unknown}" is not defined.${suggest(unknown, choices)}`);
  };
  known("measures", spec.measures, Object.keys(report.measures));
  known("by", spec.by, Object.keys(report.dimensions));
  if (spec.sort) known("sort", [spec.sort.replace(/^-/, "")], [...spec.measures, ...spec.by]);
  const [fewest, most] = DIMENSIONS_TAKEN[spec.type];
  if (spec.by.length < fewest || spec.by.length > most) {
    fail(
      "by",
      `A visual of type ${spec.type} groups by ${fewest === most ? fewest : `${fewest} to ${most}`} dimension(s).`,
    );
  }
  for (const fact of factsOf(report, spec.measures)) {
    const unreached = spec.by.find((dimension) => !fieldFor(report, fact, dimension));
    if (unreached)
      fail(
        "by",
        `${fact} does not reach "${unreached}". Add a ${isTimeGrain(unreached) ? "date" : "join"} to it under facts.`,
      );
  }
  if (spec.type === "map" && !report.dimensions[spec.by[0] ?? ""]?.map)
    fail("by", `Set "map" on the dimension "${spec.by[0]}".`);
}

export function resolvePages(file: YamlFile<ReportSpec>, report: Report): Page[] {
  return Object.entries(file.value.pages).map(([id, page]) => {
    if (RESERVED_PAGES.includes(id)) file.fail(["pages", id], "This name is taken by the app; choose another.");
    const visuals: Visual[] = [];
    for (const [index, spec] of page.visuals.entries()) {
      const path: YamlPath = ["pages", id, "visuals", index];
      checkVisual(report, spec, (key, message) => file.fail([...path, key], message));
      const isTaken = (visualId: string): boolean => visuals.some((other) => other.id === visualId);
      if (spec.id && isTaken(spec.id)) file.fail([...path, "id"], "Another visual on this page has this id.");
      visuals.push({ ...spec, id: spec.id ?? (isTaken(spec.type) ? `${spec.type}${index + 1}` : spec.type) });
    }
    return { id, title: page.title ?? sentenceCase(id), visuals };
  });
}
