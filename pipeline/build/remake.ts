import path from "node:path";
import { type Domain, definitionOf, isDomainFolder, loadDomain } from "../domain/domain";
import { AssayError, messageOf } from "../errors";
import type { Build, Provenance } from "../warehouse/build-record";
import { commit, discardUncommitted } from "../warehouse/commit";
import {
  type Damage,
  damageTo,
  findDamage,
  mendFromSite,
  refuseIrreplaceable,
  withoutDamaged,
  writeOff,
} from "../warehouse/damage";
import { restoredBuild } from "../warehouse/maintenance";
import { buildIds, readBuild, requireBuild } from "../warehouse/records";
import { STAGES } from "../warehouse/staged";
import type { Warehouse } from "../warehouse/warehouse";
import { runStages } from "./run-stages";

/**
 * The domain that a build was made with, if it is still as it was. `given` is its folder, should
 * that have moved.
 */
function domainOf({ id, provenance }: Build, given: string | undefined): Domain {
  const cure = 'Run "assay build", which also makes it again.';
  if (!provenance) throw new AssayError(`Build ${id} does not record how it was made. ${cure}`);
  const isFolder = given !== undefined && isDomainFolder(given);
  if (!isFolder && path.isAbsolute(provenance.domain) && !isDomainFolder(provenance.domain))
    throw new AssayError(
      `The domain's folder ${provenance.domain} is gone. Give its present folder, under the same name, as the domain.`,
    );
  const domain = loadDomain(isFolder ? given : provenance.domain);
  if (definitionOf(domain) === provenance.definition) return domain;
  throw new AssayError(`The domain has changed since build ${id}. ${cure}`);
}

/**
 * Commits `next`, a copy of the build `origin`, with its damaged tables and site files made again
 * from the layers below. No source is read. Needs the lock.
 */
export async function remake(
  warehouse: Warehouse,
  origin: Build,
  next: Build,
  damage: Damage[],
  given?: string,
): Promise<void> {
  const domain = domainOf(origin, given);
  const { settings, checkedOn } = origin.provenance as Provenance;
  const derived = damage.filter(({ irreplaceable }) => !irreplaceable);
  const unreadable = damage.flatMap(({ irreplaceable, table }) =>
    irreplaceable && table ? table : [],
  );
  try {
    const start = withoutDamaged(next, derived);
    const { build } = await runStages(
      warehouse,
      { domain, settings, unreadable },
      start,
      STAGES.slice(1),
      {
        checkedOn,
      },
    );
    await writeOff(warehouse, derived);
    await commit(warehouse, build);
  } catch (error) {
    const needed = unreadable.filter((name) =>
      messageOf(error).includes(name.replace(/^\w+\./, "")),
    );
    throw needed.length > 0
      ? new AssayError(`It is made from ${needed.join(" and ")}, so mend that first.`)
      : error;
  } finally {
    await discardUncommitted(warehouse);
  }
}

/** Makes an earlier build current again, and gives the new build. Needs the lock. */
export async function restore(warehouse: Warehouse, id: number): Promise<Build> {
  await discardUncommitted(warehouse);
  const current = await requireBuild(warehouse);
  const wanted = await readBuild(warehouse, id);
  if (!wanted?.publication)
    throw new AssayError(
      `${warehouse.domain} has no build ${id}. It has: ${(await buildIds(warehouse)).join(", ")}.`,
    );
  let restored = restoredBuild(wanted, current);
  // Should the present keys be damaged, those of the wanted build are the best there are.
  const found = await findDamage(warehouse, restored);
  if (found.some(({ irreplaceable }) => irreplaceable === "surrogate keys"))
    restored = restoredBuild(wanted, { ...current, tables: {} });
  const damage = await mendFromSite(warehouse, restored, damageTo(restored, found));
  refuseIrreplaceable(warehouse, damage);
  if (damage.length > 0) await remake(warehouse, wanted, restored, damage);
  else await commit(warehouse, restored);
  return requireBuild(warehouse);
}
