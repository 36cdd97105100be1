import fs from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { listFiles } from "../../pipeline/files";
import { startPostgres } from "../support/servers";
import { openStudio } from "../support/studio";

test("the studio starts from a database, refreshes from it, and saves no password", async () => {
  const server = await startPostgres();
  onTestFinished(() => server.stop());
  await server.run(`CREATE TABLE sales (id INT PRIMARY KEY, sold_on DATE, amount DECIMAL(9,2));
    INSERT INTO sales VALUES (1, '2024-01-05', 10.50), (2, '2024-02-05', 4)`);
  let studio = await openStudio();
  onTestFinished(() => studio.stop());
  const { habits, folder } = studio;
  const read = () => studio.call("read", { keepsBoth: false, habits });
  await studio.call("connect", { url: server.url(), habits });
  expect(await studio.figure("amount")).toBe(14.5);

  await studio.stop();
  studio = await openStudio(folder);
  await server.run("DELETE FROM sales WHERE id = 2; INSERT INTO sales VALUES (3, '2024-03-05', 1)");
  expect(await studio.figure("amount")).toBe(14.5);
  await expect(read()).rejects.toThrow(/connect to it again/);
  await studio.call("connect", { url: server.url(), habits });
  expect((await read()).state.arrival.tables).toMatchObject([
    { added: { rows: 1 }, removed: { amounts: { amount: "4" } } },
  ]);
  await studio.call("accept");
  expect(await studio.figure("amount")).toBe(11.5);
  await studio.call("undo");
  expect(await studio.figure("amount")).toBe(14.5);

  const { password } = new URL(server.url());
  expect(password).not.toBe("");
  const holdsIt = (file) =>
    fs.readFileSync(path.join(folder, file), "latin1").includes(`:${password}@`);
  expect(listFiles(folder).filter(holdsIt)).toEqual([]);
});
