import { expect } from "@playwright/test";
import { ACCOUNTS, transactions } from "../test/support/bank";
import { built, csv } from "../test/support/project";
import { cards, open, served, test } from "./support/report";

test("last month goes by the build's date, also beside a member that is looked up", async ({
  page,
}) => {
  const clients = Array.from({ length: 600 }, (_, n) => [`C${n}`, `Name ${n}`, "Norway"]);
  const files = {
    "clients.csv": csv([["client_id", "name", "country"], ...clients]),
    "accounts.csv": ACCOUNTS,
    "transactions.csv": transactions("T1,A1,C1,7,0,2024-03-09,,", "T2,A1,C1,90,0,2024-04-01,,"),
  };
  const site = await served(await built("bank", files, { asOf: "2024-04-10" }));
  expect(site.manifest().members.client).toBeUndefined();
  await open(page, `${site.url}bank/?dates=last_month&client=C1`);
  expect((await cards(page)).deposits).toBe(7);
  await site.close();
});
