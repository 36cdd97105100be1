import library, { type Table, type ViewConfigUpdate } from "@perspective-dev/client";
import type { Contestant, Series } from "../changes";
import { answerEach, asText, filtersFor, flatTable } from "./shared";

export async function perspective(files: string[], series: Series): Promise<Contestant> {
  library.init_server(fetch("/peers/perspective-server.wasm"));
  library.init_client(fetch("/peers/perspective-js.wasm"));
  const client = await library.worker();
  let table: Table | undefined;
  for await (const arrow of flatTable(files)) {
    if (table) await table.update(arrow.buffer as ArrayBuffer);
    else table = await client.table(arrow.buffer as ArrayBuffer);
  }
  return {
    answer: ({ chosen }) =>
      answerEach(series, async (question) => {
        const { by, sums, countsClients, top } = question;
        const config: ViewConfigUpdate = {
          // The total row of any grouping gives the cards.
          group_by: [by ?? "client_type"],
          columns: [...sums, ...(countsClients ? ["client"] : [])],
          aggregates: countsClients ? { client: "distinct count" } : {},
          filter: filtersFor(question, chosen).map(([column, values]) => [
            column,
            "in",
            column === "year" ? values.map(Number) : values,
          ]),
          sort: top ? [[sums[0] as string, "desc"]] : [],
        };
        const view = await (table as Table).view(config);
        const rows = (await view.to_json(
          by ? { start_row: 1, end_row: top && top + 1 } : { end_row: 1 },
        )) as Record<string, unknown>[];
        await view.delete();
        return asText(
          rows.map((row) => ({
            ...row,
            clients: row.client,
            [by ?? ""]: (row.__ROW_PATH__ as unknown[])[0],
          })),
          question,
        );
      }),
  };
}
