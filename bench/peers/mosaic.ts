import {
  Coordinator,
  clausePoints,
  type MosaicClient,
  makeClient,
  Selection,
  wasmConnector,
} from "@uwdata/mosaic-core";
import { count, desc, Query, sum } from "@uwdata/mosaic-sql";
import { type Contestant, type Figures, SLICERS } from "../changes";
import { asText, loadedDuckDb, QUESTIONS } from "./shared";

/** Mosaic with pre-aggregation on: one client for each visual, under one cross-filter. */
export async function mosaic(files: string[]): Promise<Contestant> {
  const coordinator = new Coordinator(wasmConnector(await loadedDuckDb(files)), {
    logger: null,
    cache: false,
    preagg: { enabled: true },
  });
  const selection = Selection.crossfilter();
  const figures = {} as Figures;
  const clients = new Map<MosaicClient, string | undefined>();
  const firstAnswers = Object.entries(QUESTIONS).map(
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
            figures[name as keyof Figures] = asText(rows as Iterable<Record<string, unknown>>, question);
            resolve();
          },
          queryError: reject,
        });
        clients.set(client, question.ignores);
      }),
  );
  await Promise.all(firstAnswers);
  const sources = new Map(SLICERS.map((slicer) => [slicer, {}]));
  return {
    async answer({ slicer, chosen }) {
      const values = chosen[slicer].map((value) => [slicer === "year" ? Number(value) : value]);
      const unaffected = new Set([...clients].flatMap(([client, ignores]) => (ignores === slicer ? client : [])));
      selection.update(
        clausePoints([slicer], values.length > 0 ? values : undefined, {
          source: sources.get(slicer) as object,
          clients: unaffected,
        }),
      );
      await selection.pending("value");
      await Promise.all([...clients.keys()].map((client) => client.pending));
      return { ...figures };
    },
  };
}
