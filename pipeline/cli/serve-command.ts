import type { Command } from "commander";
import type { ServeOptions } from "../server/serve";
import { outOption, wholeNumber } from "./options";

export function addServeCommand(program: Command): void {
  program
    .command("serve")
    .description("serve the site")
    .addOption(outOption())
    .option("--port <number>", "the port to listen on; 0 takes a free one", wholeNumber(0, 65_535), 3000)
    .option("--host <host>", "the address to listen on", "127.0.0.1")
    .action(async (options: ServeOptions) => {
      const { serve } = await import("../server/serve");
      console.log(`Serving ${(await serve(options)).url}`);
    });
}
