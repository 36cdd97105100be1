import { unique } from "../../lib/collections";
import type { Answers, Catalog, Manifest } from "../../lib/model/manifest";
import type { Quality, Tally } from "../../lib/model/quality";
import { columnOf, type Page } from "../../lib/model/report";
import { compile } from "../../lib/query/compile";
import { type AnswerOf, type Query, queryKey } from "../../lib/query/query";
import { followUpQueries, visualQueries, visualsOf } from "../../lib/query/visual-queries";
import { FIRST_VIEW } from "../../lib/view";
import { type BuildContext, contentOf, type PublishContext } from "../build/context";
import { resultOf } from "../checks/run-checks";
import { privateColumns } from "../domain/domain";
import type { Session } from "../engines/duckdb-session";
import { fingerprint } from "../files";
import { VERSION } from "../package";
import type { Publication } from "../warehouse/build-record";
import { withColumnTypes } from "./fields";
import { resolveFixedFilters, type UnknownValue } from "./fixed-filters";
import { listMembers } from "./members";
import { openOutbox } from "./outbox";
import { qualityOf } from "./quality";
import { publishTables } from "./tables";
import { timelinesOf, withTimeOrder } from "./timelines/timelines";

/** The same compiler and the same files as in the browser, so the first view cannot differ from a computed one. */
async function firstView(session: Session, catalog: Catalog, page: Page): Promise<Answers> {
  const answers: Answers = {};
  const answerAll = async (queries: Query[]): Promise<void> => {
    for (const query of queries) answers[queryKey(query)] ??= await session.rows(compile(catalog, query).sql);
  };
  const answerOf: AnswerOf = (query) => (query && answers[queryKey(query)]) ?? [];
  for (const visual of visualsOf(catalog.report, page, FIRST_VIEW)) {
    await answerAll(visualQueries(catalog, visual, FIRST_VIEW));
    await answerAll(followUpQueries(catalog, visual, FIRST_VIEW, answerOf));
  }
  return answers;
}

/** A statement that names its currency is shown in it, unless `assay.yml` says otherwise. */
function currencyOf({ domain, settings, draft }: BuildContext): string {
  const statements = settings.isCurrencySet ? [] : domain.sources.filter(({ statement }) => statement);
  const batches = statements.flatMap(({ name }) => draft.sources[name]?.batches ?? []);
  return batches.findLast(({ currency }) => currency)?.currency ?? settings.currency;
}

/** Of everything that the site shows. When it is that of the last build, there is nothing to publish. */
export function publicationInputs(context: BuildContext): string {
  const { domain, draft } = context;
  const content = contentOf(context, Object.keys(draft.tables).sort());
  return fingerprint(
    VERSION,
    domain.report,
    currencyOf(context),
    privateColumns(domain),
    content,
    draft.sources,
    draft.checks.map(resultOf),
    draft.asOf,
  );
}

/** Writes a report's files from the gold tables that are attached. `quality` gets the totals of what was published. */
export async function publishReport(
  context: PublishContext,
  quality: (totals: Record<string, Tally>) => Promise<Quality>,
  warn: (unknown: UnknownValue) => void = () => undefined,
): Promise<Omit<Publication, "inputs">> {
  const { warehouse, draft, local } = context;
  const outbox = openOutbox(context);
  const dates = await timelinesOf(context);
  const report = withTimeOrder(context.report, dates);
  const tables = await publishTables(context, outbox, dates, draft.publication?.tables);
  const catalog: Catalog = {
    report,
    dates,
    tables: Object.values(tables).flatMap((group) => group.tables),
    members: await listMembers(local.session, report),
  };
  const fixed = await resolveFixedFilters(catalog, (query) => local.session.rows(compile(catalog, query).sql));
  for (const unknown of fixed.unknown) warn(unknown);
  catalog.report = { ...report, pages: fixed.pages };
  const tallies = Object.fromEntries(Object.values(tables).map(({ of, tally }) => [of, tally]));
  const facts = await quality(tallies);
  const firstViews: Record<string, string> = {};
  for (const page of fixed.pages)
    firstViews[page.id] = await outbox.addJson(page.id, await firstView(local.session, catalog, page));
  const manifest: Manifest = {
    ...catalog,
    domain: warehouse.domain,
    build: String(draft.id),
    builtAt: draft.builtAt,
    sample: draft.sample,
    firstViews,
    quality: await outbox.addJson("quality", facts),
    warnings: facts.checks.filter(({ status }) => status === "warning").length,
  };
  return { manifest, files: outbox.files, tables };
}

function newlyPrivate({ domain, draft }: BuildContext): string[] {
  const shown = draft.publication?.manifest.tables.flatMap(({ fields }) => fields.map(columnOf)) ?? [];
  return unique(privateColumns(domain))
    .filter((name) => shown.includes(name))
    .map(
      (name) =>
        `${name} is private now, but the site still has it in the files of earlier builds. Vacuum with --keep 1.`,
    );
}

export async function publish(context: BuildContext): Promise<Publication> {
  const { domain, draft, local } = context;
  for (const [name, table] of Object.entries(draft.tables))
    if (name.startsWith("gold.")) await local.attach(name, table);
  const report = { ...withColumnTypes(domain.report, draft), currency: currencyOf(context) };
  const warn = ({ page, visual, message }: UnknownValue): void => {
    context.notices.push(`${domain.reportFile.locate(["pages", page, "visuals", visual, "where"])}: ${message}`);
  };
  const published = await publishReport({ ...context, report }, (totals) => qualityOf(context, totals), warn);
  context.notices.push(...newlyPrivate(context));
  return { ...published, privateColumns: privateColumns(domain), inputs: publicationInputs(context) };
}
