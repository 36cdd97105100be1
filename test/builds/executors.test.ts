import { expect, test } from "vitest";
import { offeredMeasures, reachableDimensions } from "../../lib/model/visual-rules";
import { pageQueries } from "../../lib/pages/page-visuals";
import { compile } from "../../lib/query/compile";
import { writeSample } from "../../pipeline/build/sample";
import { builtInDomains, loadDomain } from "../../pipeline/domain/domain";
import { compareExecutors } from "../support/both-executors";
import { GALLERY, galleryFiles } from "../support/gallery";
import { built, project } from "../support/project";
import { openPublished } from "../support/published";
import { seeded } from "../support/random";
import { randomQuery, randomSelection } from "../support/random-queries";

const SEED = Number(process.env.ASSAY_EXECUTOR_SEED ?? 21);

async function siteOf(domain) {
  if (domain === "gallery") return openPublished(await built(GALLERY, galleryFiles()));
  const made = project(domain);
  // Large enough for the bank's fact to be split into files.
  await writeSample(
    loadDomain(domain),
    made.data,
    domain === "bank" ? { transactions: 250_000 } : undefined,
  );
  await made.build();
  return openPublished(made);
}

test.for([...builtInDomains(), "gallery"])(
  "%s: arrays and DuckDB give the same rows",
  async (domain) => {
    const site = await siteOf(domain);
    const { manifest } = site;
    const random = seeded(SEED);
    const ways = new Set();
    const pathOf = (query) => {
      const plan = compile(manifest, query);
      for (const { way } of plan.arrays?.passes ?? []) ways.add(way);
      return compareExecutors(site, plan, query);
    };

    // No built-in page needs DuckDB.
    for (const page of [...manifest.report.pages, ...manifest.report.pages]) {
      const selection = randomSelection(random, manifest);
      for (const query of pageQueries(manifest, page, { selection, options: {} }))
        expect(await pathOf(query), JSON.stringify(query)).toBe("arrays");
    }
    const paths = [];
    for (let round = 0; round < 150; round++)
      paths.push(await pathOf(randomQuery(random, manifest)));
    expect(paths.filter((path) => path === "arrays").length).toBeGreaterThan(100);
    for (const name of reachableDimensions(
      manifest.report,
      offeredMeasures(manifest.report).slice(0, 1),
    )) {
      const search = { dimensions: [name], text: "20" };
      expect(await pathOf({ measures: [], by: [name], selection: { filters: {} }, search })).toBe(
        "arrays",
      );
    }
    if (domain === "bank") expect(ways).toEqual(new Set(["rows", "entities", "last"]));
    await site.session.close();
  },
);
