import { addDays, addMonths, datesIn, isMonthEnd, periodAround } from "../../lib/calendar";
import { parse } from "../../lib/formula/parse";

// DAX by its definition, one cell and one row at a time. It shares only the parser with the
// compiler. A table is { columns, rows }, with rows keyed by `table.column`. A filter is { columns,
// keys }.

const DATE = "calendar.date";
const fieldOf = (node) => `${node.table}.${node.name}`;
const homeOf = (field) => field.split(".")[0];
const keyOf = (row, columns) => JSON.stringify(columns.map((column) => row[column] ?? null));
const isTable = (value) => value?.rows !== undefined;
const filled = (values) => values.filter((value) => value !== null);
const total = (values) => (values.length > 0 ? clean(values.reduce((a, b) => a + b)) : null);
const mean = (values) => (values.length > 0 ? total(values) / values.length : null);
const least = (values) => values.toSorted((a, b) => (a < b ? -1 : 1))[0] ?? null;
const most = (values) => values.toSorted((a, b) => (a < b ? -1 : 1)).at(-1) ?? null;
const clean = (number) => Number(number.toPrecision(13));

function middle(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted.length > 0
    ? (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
    : null;
}

function distinct(rows, columns) {
  const picked = rows.map((row) => [
    keyOf(row, columns),
    Object.fromEntries(columns.map((one) => [one, row[one]])),
  ]);
  return { columns, rows: [...new Map(picked).values()] };
}

export function filterOf({ columns, rows }) {
  return { columns, rows, keys: new Set(rows.map((row) => keyOf(row, columns))) };
}

function lift(filters, columns) {
  const isLifted = (column) =>
    columns.includes(column) || (columns.includes(DATE) && homeOf(column) === "calendar");
  return filters.flatMap((filter) => {
    const kept = filter.columns.filter((column) => !isLifted(column));
    if (kept.length === filter.columns.length) return filter;
    return kept.length > 0 ? filterOf({ columns: kept, rows: filter.rows }) : [];
  });
}

function compare(sign, left, right) {
  const zero = typeof (left ?? right) === "string" ? "" : 0;
  const fold = (value) => (typeof value === "string" ? value.toLowerCase() : value);
  const [a, b] = [left, right].map((value) => fold(sign === "==" ? value : (value ?? zero)));
  return {
    "=": a === b,
    "==": a === b,
    "<>": a !== b,
    "<": a < b,
    "<=": a <= b,
    ">": a > b,
    ">=": a >= b,
  }[sign];
}

function columnsIn(node) {
  return node.kind === "column"
    ? [fieldOf(node)]
    : node.kind === "operator"
      ? node.args.flatMap(columnsIn)
      : [];
}

/** `tables` has each table's rows with the columns of those that it points to. */
export function plainDax(tables, measures) {
  const columnsOf = (table) => Object.keys(tables[table][0]);
  const days = new Map(tables.calendar.map((row) => [row[DATE], row]));
  const dates = (list) => ({
    columns: [DATE],
    rows: [...new Set(list)].flatMap((d) => (days.has(d) ? { [DATE]: d } : [])),
  });
  const between = (from, to) => dates(from && to && from <= to ? datesIn({ from, to }) : []);
  const seen = new WeakMap();

  function visible(table, { filters, via }) {
    const known = seen.get(filters) ?? new Map();
    seen.set(filters, known);
    const key = `${table} ${via}`;
    if (known.has(key)) return known.get(key);
    const own = columnsOf(table);
    const foreign = (filter) => filter.columns.filter((column) => !own.includes(column));
    const reaching = filters.flatMap((filter) => {
      const kept = filter.columns.filter((column) => own.includes(column));
      if (foreign(filter).length === 0) return filter;
      return kept.length > 0 ? filterOf({ columns: kept, rows: filter.rows }) : [];
    });
    const related = (row) =>
      via && homeOf(via) === table ? { ...row, ...days.get(row[via]) } : row;
    const rows = tables[table].filter((row) =>
      reaching.every(({ columns, keys }) => keys.has(keyOf(related(row), columns))),
    );
    known.set(key, rows);
    return rows;
  }

  function transition(scope) {
    let { filters } = scope;
    for (const row of scope.rows) {
      const columns = Object.keys(row);
      filters = [...lift(filters, columns), filterOf({ columns, rows: [row] })];
    }
    return { ...scope, filters, rows: [] };
  }

  const inRow = (scope, row) => ({ ...scope, rows: [...scope.rows, row] });
  const each = (table, node, scope) => table.rows.map((row) => value(node, inRow(scope, row)));
  const column = (node, scope) => visible(node.table, scope).map((row) => row[fieldOf(node)]);
  const named = (args) => (args[0].kind === "name" ? columnsOf(args[0].name) : args.map(fieldOf));

  function under(args, scope) {
    if (args[0].kind === "name")
      return { columns: named(args), rows: visible(args[0].name, scope) };
    return distinct(visible(args[0].table, scope), named(args));
  }

  function filterTable(node, scope) {
    if (node.name === "KEEPFILTERS") return { ...filterTable(node.args[0], scope), keeps: true };
    if (node.kind !== "operator") return evaluate(node, scope);
    const columns = [...new Set(columnsIn(node))];
    const all = distinct(tables[homeOf(columns[0])], columns);
    return { columns, rows: all.rows.filter((row) => value(node, inRow(scope, row))) };
  }

  const MODIFIERS = {
    ALL: (args, scope) => ({ filters: args.length > 0 ? lift(scope.filters, named(args)) : [] }),
    REMOVEFILTERS: (args, scope) => MODIFIERS.ALL(args, scope),
    ALLEXCEPT: ([table, ...kept], scope) => ({
      filters: lift(
        scope.filters,
        named([table]).filter((one) => !kept.map(fieldOf).includes(one)),
      ),
    }),
    ALLSELECTED(args, scope) {
      const isNamed = ({ columns }) =>
        args.length === 0 || columns.some((one) => named(args).includes(one));
      return { filters: [...MODIFIERS.ALL(args, scope).filters, ...scope.slicers.filter(isNamed)] };
    },
    USERELATIONSHIP: ([other]) => ({ via: fieldOf(other) }),
  };

  function calculate(expression, args, scope, more = []) {
    const isModifier = (node) => node.kind === "call" && node.name in MODIFIERS;
    const given = [
      ...more,
      ...args.filter((node) => !isModifier(node)).map((node) => filterTable(node, scope)),
    ];
    let inner = transition(scope);
    for (const { name, args: own } of args.filter(isModifier))
      inner = { ...inner, ...MODIFIERS[name](own, inner) };
    const replaced = given.flatMap(({ columns, keeps }) => (keeps ? [] : columns));
    return value(expression, {
      ...inner,
      filters: [...lift(inner.filters, replaced), ...given.map(filterOf)],
    });
  }

  function datesOf(node, scope) {
    const rows =
      node.kind === "column" ? visible("calendar", transition(scope)) : evaluate(node, scope).rows;
    return rows.map((row) => row[DATE]).sort();
  }

  const shift = (date, count, unit) =>
    unit === "DAY"
      ? addDays(date, count)
      : addMonths(date, count * { MONTH: 1, QUARTER: 3, YEAR: 12 }[unit]);

  function moved(list, count, unit) {
    const reach = (date, index) => {
      const target = shift(date, count, unit);
      const stretches = unit !== "DAY" && isMonthEnd(date) && list[index - 1] === addDays(date, -1);
      return stretches ? datesIn({ from: target, to: periodAround(target, "month").to }) : target;
    };
    return dates(list.flatMap(reach));
  }

  function toDate(grain, [node, end], scope) {
    const last = datesOf(node, scope).at(-1);
    if (!last) return dates([]);
    if (!end) return between(periodAround(last, grain).from, last);
    const [month, day] = end.text.split("/").map((part) => part.padStart(2, "0"));
    const year = Number(last.slice(0, 4)) - Number(last.slice(5) <= `${month}-${day}`);
    return between(addDays(`${year}-${month}-${day}`, 1), last);
  }

  const previous =
    (grain) =>
    ([node], scope) => {
      const [first] = datesOf(node, scope);
      return dates(
        first ? datesIn(periodAround(addDays(periodAround(first, grain).from, -1), grain)) : [],
      );
    };
  const ofColumn =
    (reduce) =>
    ([node], scope) =>
      reduce(filled(column(node, scope)));
  const ofRows =
    (reduce) =>
    ([table, node], scope) =>
      reduce(filled(each(evaluate(table, scope), node, scope)));
  const ofValues = (apply) => (args, scope) => apply(...args.map((node) => value(node, scope)));
  const totalTo =
    (grain) =>
    ([node, ...rest], scope) =>
      calculate(node, [], scope, [toDate(grain, rest, scope)]);
  const ranked = (one) => clean(one ?? 0);

  const FUNCTIONS = {
    SUM: ofColumn(total),
    AVERAGE: ofColumn(mean),
    MIN: ofColumn(least),
    MAX: ofColumn(most),
    MEDIAN: ofColumn(middle),
    COUNT: ofColumn((values) => values.length || null),
    DISTINCTCOUNT: ([node], scope) => new Set(column(node, scope)).size || null,
    COUNTROWS: ([table], scope) => evaluate(table, scope).rows.length || null,
    SUMX: ofRows(total),
    AVERAGEX: ofRows(mean),
    MINX: ofRows(least),
    MAXX: ofRows(most),
    COUNTX: ofRows((values) => values.length || null),
    MEDIANX([table, node], scope) {
      const values = each(evaluate(table, scope), node, scope);
      return filled(values).length > 0 ? middle(values.map((one) => one ?? 0)) : null;
    },
    RANKX([table, node, , order, ties], scope) {
      const mine = ranked(value(node, scope));
      const ahead = each(evaluate(table, scope), node, scope)
        .map(ranked)
        .filter((one) => (order?.name === "ASC" ? one < mine : one > mine));
      return 1 + (ties?.name === "DENSE" ? new Set(ahead).size : ahead.length);
    },
    RELATED: ([node], scope) => evaluate(node, scope),
    DIVIDE: ofValues((a, b, otherwise = null) => (a === null ? null : b ? a / b : otherwise)),
    IF: ofValues((condition, then, otherwise = null) => (condition ? then : otherwise)),
    NOT: ofValues((a) => !a),
    BLANK: () => null,
    ISBLANK: ofValues((a) => a === null),
    COALESCE: ofValues((a, b) => a ?? b),
    ABS: ofValues((a) => a && Math.abs(a)),
    MONTH: ofValues((a) => a && Number(a.slice(5, 7))),
    DATE: ofValues((year, month, day) =>
      new Date(Date.UTC(year, month - 1, day)).toISOString().slice(0, 10),
    ),
    CALCULATE: ([node, ...args], scope) => calculate(node, args, scope),
    FILTER([node, condition], scope) {
      const { columns, rows } = evaluate(node, scope);
      return { columns, rows: rows.filter((row) => value(condition, inRow(scope, row))) };
    },
    ALL: (args) => under(args, { filters: [] }),
    ALLSELECTED: (args, scope) => under(args, { filters: scope.slicers }),
    VALUES: under,
    TOPN([count, node, by], scope) {
      const table = evaluate(node, scope);
      const values = each(table, by, scope).map(ranked);
      const isTop = (_, index) =>
        values.filter((other) => other > values[index]).length < value(count, scope);
      return { ...table, rows: table.rows.filter(isTop) };
    },
    HASONEVALUE: (args, scope) => under(args, scope).rows.length === 1,
    SELECTEDVALUE([node, otherwise], scope) {
      const { rows } = under([node], scope);
      return rows.length === 1
        ? rows[0][fieldOf(node)]
        : otherwise
          ? value(otherwise, scope)
          : null;
    },
    DATESYTD: (args, scope) => toDate("year", args, scope),
    DATESQTD: (args, scope) => toDate("quarter", args, scope),
    DATESMTD: (args, scope) => toDate("month", args, scope),
    TOTALYTD: totalTo("year"),
    TOTALQTD: totalTo("quarter"),
    TOTALMTD: totalTo("month"),
    SAMEPERIODLASTYEAR: ([node], scope) => moved(datesOf(node, scope), -1, "YEAR"),
    DATEADD: ([node, count, unit], scope) =>
      moved(datesOf(node, scope), value(count, scope), unit.name),
    PREVIOUSMONTH: previous("month"),
    PREVIOUSQUARTER: previous("quarter"),
    PREVIOUSYEAR: previous("year"),
    LASTDATE: ([node], scope) => dates(datesOf(node, scope).slice(-1)),
    DATESBETWEEN: ([, from, to], scope) =>
      between(value(from, scope) ?? "2000-01-01", value(to, scope) ?? "2030-01-01"),
    DATESINPERIOD([, node, number, { name: unit }], scope) {
      const [start, count] = [value(node, scope), value(number, scope)];
      if (!start) return dates([]);
      if (count >= 0) return between(start, addDays(shift(start, count, unit), -1));
      return between(
        isMonthEnd(start)
          ? shift(addDays(start, 1), count, unit)
          : addDays(shift(start, count, unit), 1),
        start,
      );
    },
  };

  function operate({ sign, args }, scope) {
    const a = value(args[0], scope);
    if (args.length === 1) return a && -a;
    if (sign === "IN") return args[1].args.some((item) => compare("==", a, value(item, scope)));
    const b = value(args[1], scope);
    if (sign === "&&") return Boolean(a && b);
    if (sign === "||") return Boolean(a || b);
    if (sign === "*") return a === null || b === null ? null : clean(a * b);
    if (sign === "+" || sign === "-")
      return a === null && b === null ? null : clean(sign === "+" ? a + b : a - b);
    return compare(sign, a, b);
  }

  function evaluate(node, scope) {
    const { kind, name, text } = node;
    if (kind === "number" || kind === "text") return kind === "text" ? text : Number(text);
    if (kind === "column") return scope.rows.findLast((row) => fieldOf(node) in row)[fieldOf(node)];
    if (kind === "measure") return value(parse(measures[name]), transition(scope));
    if (kind === "name")
      return name in scope.variables ? scope.variables[name] : under([node], scope);
    if (kind === "operator") return operate(node, scope);
    if (kind === "call") return FUNCTIONS[name](node.args, scope);
    return evaluate(node.body, {
      ...scope,
      variables: { ...scope.variables, [name]: evaluate(node.value, scope) },
    });
  }

  function value(node, scope) {
    const found = evaluate(node, scope);
    return isTable(found) ? (found.rows[0]?.[found.columns[0]] ?? null) : found;
  }

  /**
   * Every combination of members of the columns in `by` that has a value, as [...members, value].
   */
  return (formula, by, slicers) => {
    let cells = [{}];
    for (const table of new Set(by.map(homeOf))) {
      const own = slicers.filter(({ columns }) => homeOf(columns[0]) === table);
      const members = distinct(
        visible(table, { filters: own }),
        by.filter((field) => homeOf(field) === table),
      );
      cells = cells.flatMap((cell) => members.rows.map((member) => ({ ...cell, ...member })));
    }
    return cells.flatMap((cell) => {
      const filters = [
        ...slicers,
        ...by.map((field) => filterOf({ columns: [field], rows: [cell] })),
      ];
      const result = value(parse(formula), { filters, slicers, rows: [], variables: {} });
      return result === null ? [] : [[...by.map((field) => cell[field]), result]];
    });
  };
}
