import { AGGREGATE_FUNCTIONS } from "../../lib/formula/aggregate-functions";
import { BASIC_FUNCTIONS } from "../../lib/formula/basic-functions";
import { FILTER_FUNCTIONS } from "../../lib/formula/filter-functions";
import { ITERATOR_FUNCTIONS } from "../../lib/formula/iterator-functions";
import { TIME_FUNCTIONS } from "../../lib/formula/time-functions";
import { blocks, code, table } from "./markdown";

const GROUPS = {
  Basics: BASIC_FUNCTIONS,
  Aggregates: AGGREGATE_FUNCTIONS,
  Iterators: ITERATOR_FUNCTIONS,
  Filters: FILTER_FUNCTIONS,
  Time: TIME_FUNCTIONS,
};

/** Every function of the formula language, with the help that the formula editor shows. */
export function functionsReference(): string {
  const sections = Object.entries(GROUPS).map(([heading, functions]) => {
    const rows = Object.entries(functions).map(([name, { parameters, about }]) => [
      code(`${name}(${parameters})`),
      about,
    ]);
    return blocks(`## ${heading}`, table(["Function", "Meaning"], rows));
  });
  return blocks(...sections);
}
