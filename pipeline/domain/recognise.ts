import { withWorkbench } from "../build/throwaway";
import { discover } from "../sources/discover";
import { readSettings } from "../sources/settings";
import { builtInDomains, loadDomain } from "./domain";

/** The first built-in domain whose files are all in the folder. */
export async function recogniseDomain(data: string): Promise<string | undefined> {
  for (const name of builtInDomains()) {
    const domain = loadDomain(name);
    const look = (): Promise<unknown> =>
      withWorkbench(async (bench) => discover({ domain, settings: readSettings(domain, data), bench }, data));
    if (await look().catch(() => false)) return name;
  }
  return undefined;
}
