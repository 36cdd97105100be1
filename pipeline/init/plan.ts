import { TIME_GRAINS } from "../../lib/calendar";
import { PERSONAL } from "./guess-type";
import { type ColumnProfile, freeName } from "./profile";
import { type Entity, type Relationship, singular } from "./relate";

/** A source's column, as a column of a fact table. */
export interface Field {
  name: string;
  column: ColumnProfile;
  entity: Entity;
}

export interface Join extends Relationship {
  from: Entity;
}

export interface FactPlan {
  table: string;
  entity: Entity;
  joins: Join[];
  date?: Field;
  /** The further dates of its own table, any of which could date it instead. */
  otherDates: Field[];
  /** Its own numbers. Those of a joined table would be counted once for each row. */
  numbers: Field[];
  dimensions: Field[];
  /** The keys of what it joins, to count distinctly. */
  counted: Field[];
}

const MOST_MEMBERS = 500;
const MOST_DIMENSIONS = 10;
const MOST_FACTS = 4;
const TAKEN_BY_LINKS = [...TIME_GRAINS, "from", "to", "dates"];
const NOT_A_QUANTITY = /(^|_)(lat|lng|lon|latitude|longitude|year|month|day|week|quarter|sequential)$/;
const SIDE_DATE = /ship|deliver|limit|due|estimat|approv|updat|modif|birth|answer|expir/;

/** All that a table reaches, nearest first, and each table once. */
function joinsOf(entity: Entity): Join[] {
  const reached = [entity];
  const joins: Join[] = [];
  for (const from of reached) {
    for (const reference of from.references) {
      if (reached.includes(reference.to)) continue;
      reached.push(reference.to);
      joins.push({ ...reference, from });
    }
  }
  return joins;
}

function isDimension({ column, entity }: Field): boolean {
  if (PERSONAL.test(column.name) || column.distinct > MOST_MEMBERS || column.filled === 0) return false;
  const isName = column.type === "text" && entity.key.length === 1 && /name|title|nom/.test(column.name);
  return Boolean(column.map) || isName || ["label", "boolean"].includes(column.type);
}

function planFact(entity: Entity): FactPlan {
  const joins = joinsOf(entity);
  const tables = [entity, ...joins.map(({ to }) => to)];
  const taken: string[] = [];
  const fields = tables.flatMap((owner) =>
    owner.columns.map((column): Field => {
      const isVague = owner !== entity && ["id", "name", "code", "type"].includes(column.name);
      const clashes = isVague || [...taken, ...TAKEN_BY_LINKS].includes(column.name);
      const name = freeName(clashes ? `${singular(owner.name)}_${column.name}` : column.name, taken);
      taken.push(name);
      return { name, column, entity: owner };
    }),
  );
  const dates = fields.filter(
    ({ column, entity: owner }) => ["date", "timestamp"].includes(column.type) && column.filled >= owner.rows / 2,
  );
  const isNamesake = ({ column, entity: owner }: Field): boolean =>
    owner === entity && (column.name === "date" || column.name.includes(singular(entity.name)));
  const isNumber = ({ column, entity: owner }: Field): boolean =>
    owner === entity &&
    ["money", "number", "integer"].includes(column.type) &&
    !entity.key.includes(column) &&
    !NOT_A_QUANTITY.test(column.name);
  const isPointer = ({ column, entity: owner }: Field): boolean =>
    owner === entity &&
    column.type === "id" &&
    !column.map &&
    column.distinct < 0.99 * entity.rows &&
    column.distinct > 1 &&
    (entity.references.some((reference) => reference.column === column) ||
      (!entity.key.includes(column) && /_id$/.test(column.name)));
  const likely = dates.filter(({ column }) => !SIDE_DATE.test(column.name));
  const date = likely.find(isNamesake) ?? likely[0] ?? dates[0];
  return {
    table: `fact_${entity.name}`,
    entity,
    joins,
    date,
    otherDates: dates.filter((other) => other !== date && other.entity === entity && !PERSONAL.test(other.name)),
    numbers: fields
      .filter(isNumber)
      .toSorted((a, b) => Number(b.column.type === "money") - Number(a.column.type === "money")),
    dimensions: fields
      .filter(isDimension)
      .toSorted((a, b) => Number(!a.column.map) - Number(!b.column.map))
      .slice(0, MOST_DIMENSIONS),
    counted: fields.filter(isPointer),
  };
}

/** A fact is a table that nothing points to, or one with amounts and a date of its own. Those with money come first, and then the largest. */
export function planFacts(entities: Entity[]): FactPlan[] {
  const isReferenced = (entity: Entity): boolean =>
    entities.some(({ references }) => references.some(({ to }) => to === entity));
  const money = ({ numbers }: FactPlan): number => Number(numbers[0]?.column.type === "money");
  const plans = entities
    .map(planFact)
    .filter(
      (plan) =>
        !isReferenced(plan.entity) ||
        (money(plan) && plan.date?.entity === plan.entity) ||
        entities.every(isReferenced),
    )
    .toSorted((a, b) => money(b) - money(a) || b.entity.rows - a.entity.rows || b.joins.length - a.joins.length);
  return plans.filter((plan, index) => index === 0 || plan.date || money(plan)).slice(0, MOST_FACTS);
}
