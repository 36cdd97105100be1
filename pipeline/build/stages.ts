import path from "node:path";
import { today } from "../../lib/calendar";
import { checkSources, checkTables } from "../checks/run-checks";
import { runModels } from "../models/run-models";
import { checkFields } from "../publish/fields";
import { publicationInputs, publish } from "../publish/publish";
import { writeSample } from "../sample";
import { mergeSilver } from "../silver/merge";
import { loadBronze } from "../sources/load";
import type { Stage } from "../warehouse/staged";
import type { BuildContext } from "./context";
import { advanceAsOf } from "./draft";

export interface StageOptions {
  /** Without it, the domain's sample is used. */
  data?: string;
  asOf?: string;
}

/** Each stage takes the draft one step further. None of them makes anything visible. */
export const RUN_STAGE: Record<Stage, (context: BuildContext, options: StageOptions) => Promise<void>> = {
  async bronze(context, { data, asOf }) {
    const folder = data ?? path.join(context.scratch, "sample");
    if (context.draft.sample) await writeSample(context.domain, folder);
    await loadBronze(context, folder);
    if (!asOf) advanceAsOf(context.draft);
  },
  async silver(context) {
    await mergeSilver(context);
    const fresh = await checkSources(context);
    const others = context.draft.checks.filter(
      (old) => !fresh.some(({ table, name }) => table === old.table && name === old.name),
    );
    context.draft.checks = [...fresh, ...others];
    await runModels(context, "silver");
  },
  async gold(context, { asOf }) {
    await runModels(context, "gold");
    checkFields(context.domain, context.draft);
    context.draft.checks = [...(await checkSources(context)), ...(await checkTables(context, asOf ?? today()))];
  },
  async publish(context) {
    if (context.draft.publication?.inputs !== publicationInputs(context))
      context.draft.publication = await publish(context);
  },
};
