import {
  Coordinator,
  clausePoints,
  type MosaicClient,
  makeClient,
  Selection,
  wasmConnector,
} from "@uwdata/mosaic-core";
import { count, desc, Query, sum } from "@uwdata/mosaic-sql";
import { type Contestant, type Figures, type Series, SLICERS, type Slicer } from "../changes";
import { asText, loadedDuckDb, QUESTIONS } from "./shared";

/**
 * Mosaic with pre-aggregation on: one client for each visual, under one cross-filter. For sums
 * alone, its tables are made before each change is timed, and the run fails if a timed query reads
 * the rows.
 */
export async function mosaic(files: string[], series: Series): Promise<Contestant> {
  const connector = wasmConnector(await loadedDuckDb(files));
  const asked: string[] = [];
  const query = connector.query.bind(connector) as (request: { sql: string }) => Promise<unknown>;
  Object.assign(connector, {
    query(request: { sql: string }) {
      asked.push(request.sql);
      return query(request);
    },
  });
  const coordinator = new Coordinator(connector, {
    logger: null,
    cache: false,
    preagg: { enabled: true },
  });
  const selection = Selection.crossfilter();
  const figures: Figures = {};
  const clients = new Map<MosaicClient, string | undefined>();
  const firstAnswers = Object.entries(QUESTIONS[series]).map(
    ([name, question]) =>
      new Promise<void>((resolve, reject) => {
        const { by, sums, countsClients, top } = question;
        const columns = {
          ...(by && { [by]: by }),
          ...Object.fromEntries(sums.map((column) => [column, sum(column)])),
          ...(countsClients && { clients: count("client").distinct() }),
        };
        const client = makeClient({
          coordinator,
          selection,
          query(filter) {
            const query = Query.from("flat")
              .select(columns)
              .where(filter)
              .groupby(by ?? []);
            return top ? query.orderby(desc(sums[0] as string)).limit(top) : query;
          },
          queryResult(rows) {
            figures[name] = asText(rows as Iterable<Record<string, unknown>>, question);
            resolve();
          },
          queryError: reject,
        });
        clients.set(client, question.ignores);
      }),
  );
  await Promise.all(firstAnswers);
  const sources = new Map(SLICERS.map((slicer) => [slicer, {}]));
  function clauseOf(slicer: Slicer, chosen: string[]): ReturnType<typeof clausePoints> {
    const values = chosen.map((value) => [slicer === "year" ? Number(value) : value]);
    const unaffected = new Set(
      [...clients].flatMap(([client, ignores]) => (ignores === slicer ? client : [])),
    );
    const source = sources.get(slicer) as object;
    return clausePoints([slicer], values.length > 0 ? values : undefined, {
      source,
      clients: unaffected,
    });
  }
  return {
    async prepare({ slicer, value }) {
      if (series !== "sums") return;
      selection.activate(clauseOf(slicer, [value]));
      await selection.pending("activate");
      await Promise.all(
        [...coordinator.preaggregator.entries.values()].map(
          (info) => info && "result" in info && info.result,
        ),
      );
    },
    async answer({ slicer, chosen }) {
      asked.length = 0;
      selection.update(clauseOf(slicer, chosen[slicer]));
      await selection.pending("value");
      await Promise.all([...clients.keys()].map((client) => client.pending));
      const isCold = asked.length === 0 || asked.some((sql) => sql.includes('"flat"'));
      if (series === "sums" && isCold)
        throw new Error(`Mosaic did not answer from its pre-aggregates: ${asked.join("; ")}`);
      return { ...figures };
    },
  };
}
