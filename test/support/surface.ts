import { createProgram } from "../../pipeline/cli/main";
import { builtInDomains, loadDomain } from "../../pipeline/domain/domain";
import { schemaFiles } from "../../pipeline/domain/json-schemas";
import { requireBuild } from "../../pipeline/warehouse/records";
import { builtSmall } from "./project";

function commandsOf(command, parent = "") {
  const name = `${parent}${command.name()}`;
  return [
    name,
    ...command.options.map(({ long }) => `${name} ${long}`),
    ...command.commands.flatMap((child) => commandsOf(child, `${name} `)),
  ];
}

function keysOf(schema, at) {
  if (typeof schema !== "object") return [];
  return [
    ...(schema.enum ?? []).map((value) => `${at}=${value}`),
    ...Object.entries(schema.properties ?? {}).flatMap(([key, inner]) => [
      `${at}.${key}`,
      ...keysOf(inner, `${at}.${key}`),
    ]),
    ...[schema.items, ...(schema.anyOf ?? [])].flatMap((inner) => keysOf(inner, at)),
    ...keysOf(schema.additionalProperties, `${at}.*`),
  ];
}

async function namesOf(domain) {
  const { report } = loadDomain(domain);
  const sample = await builtSmall(domain);
  const gold = Object.entries((await requireBuild(sample.warehouse)).tables).filter(([table]) =>
    table.startsWith("gold."),
  );
  return [
    ...gold.flatMap(([table, { columns }]) =>
      columns.map(({ name }) => `${domain} ${table}.${name}`),
    ),
    ...Object.keys(report.dimensions).map((name) => `/${domain}/?${name}`),
    ...Object.keys(report.measures).map((name) => `${domain} measure ${name}`),
    ...report.pages.flatMap(({ id, visuals }) =>
      visuals.map((visual) => `/${domain}/${id}/ ${visual.id}`),
    ),
  ];
}

/** Every name that a program, a link or a domain folder may depend on, one to a line. */
export async function publicNames() {
  const names = commandsOf(createProgram());
  for (const [file, text] of Object.entries(schemaFiles()))
    names.push(...keysOf(JSON.parse(text), file.match(/(\w+)\.json/)[1]));
  for (const domain of builtInDomains()) names.push(...(await namesOf(domain)));
  return [...new Set(names)];
}
