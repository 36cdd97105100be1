import type { Catalog } from "../../../lib/model/manifest";
import type { PublishContext } from "../../build/context";
import { countByDate } from "./dated-rows";
import { extentOf } from "./extent";
import { findRestated } from "./restated";

/** How each dated fact lies in time, which decides what the report may compare. */
export async function timelinesOf({ report, local }: PublishContext): Promise<Catalog["dates"]> {
  const timelines: Catalog["dates"] = {};
  for (const [fact, { date }] of Object.entries(report.facts)) {
    const extent = date && extentOf(await countByDate(local, date));
    if (extent) timelines[fact] = { ...extent, restated: await findRestated(local, report, fact, extent) };
  }
  return timelines;
}
