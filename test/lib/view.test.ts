import fc from "fast-check";
import { expect, test } from "vitest";
import { periodRange, periodsBetween } from "../../lib/calendar";
import { addDecimals } from "../../lib/decimal";
import { createFormatter } from "../../lib/format";
import { parseView, printView } from "../../lib/view";

const vocabulary = {
  report: { dimensions: { country: {}, name: {} }, measures: {} },
  members: {
    country: [{ value: "Côte d'Ivoire", aliases: ["ci"] }, { value: "Germany" }, { value: null }],
  },
};

test("a link that a person typed is read", () => {
  const { view, problems } = parseView(
    "?country=germany&country=CI&country!=&from=2024-02-29&utm_source=mail",
    vocabulary,
  );
  expect(view.selection).toEqual({
    filters: { country: { include: ["Germany", "Côte d'Ivoire"], exclude: [null] } },
    from: "2024-02-29",
  });
  expect(problems).toEqual([]);
  expect(printView(view)).toBe(
    "?country=Germany&country=C%C3%B4te+d%27Ivoire&country!=&from=2024-02-29",
  );
});

test("what a link cannot mean is reported, and an unknown value still filters", () => {
  const { view, problems } = parseView(
    "?country=Atlantis&contry=Germany&to=2023-02-29&constructor=1&agee.min=2",
    vocabulary,
  );
  expect(view.selection).toEqual({ filters: { country: { include: ["Atlantis"], exclude: [] } } });
  expect(problems.map(({ kind }) => kind)).toEqual([
    "unknown-value",
    "unknown-filter",
    "bad-date",
    "unknown-filter",
    "unknown-filter",
  ]);
});

test("any view prints and parses back", () => {
  const values = fc.uniqueArray(fc.option(fc.string({ unit: "grapheme", minLength: 1 })), {
    minLength: 1,
  });
  fc.assert(
    fc.property(values, values, fc.string({ minLength: 1 }), (include, exclude, search) => {
      const view = {
        selection: { filters: { name: { include, exclude } } },
        options: { "table.search": search },
      };
      expect(
        parseView(new URL(`http://localhost/${printView(view)}`).search, vocabulary).view,
      ).toEqual(view);
    }),
    { seed: 1 },
  );
});

test("periods know their days", () => {
  expect(periodRange("2024-02", "month")).toEqual({ from: "2024-02-01", to: "2024-02-29" });
  expect(periodRange("2024-Q4", "quarter")).toEqual({ from: "2024-10-01", to: "2024-12-31" });
  for (const text of ["2024-13", "24-01", "2024", "x'"])
    expect(periodRange(text, "month")).toBeUndefined();
  expect(periodsBetween("2023-11", "2024-02", "month")).toEqual([
    "2023-11",
    "2023-12",
    "2024-01",
    "2024-02",
  ]);
});

test("money keeps every digit", () => {
  const format = createFormatter({ currency: "EUR", dimensions: {} });
  expect(format.compact("1276984.42", "money")).toBe("€1.28M");
  expect(format.exact("9007199254740993.01", "money")).toBe("€9,007,199,254,740,993.01");
  expect(addDecimals("0.10", "0.20", "-0.35", null)).toBe("-0.05");
});
