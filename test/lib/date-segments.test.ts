import { expect, test } from "vitest";
import { dateSegmentsOf } from "../../lib/passes/date-segments";
import { NO_SELECTION } from "../../lib/selection";

test("the total of a table that is searched by day needs single days", () => {
  const total = { measures: ["sales"], by: [], selection: NO_SELECTION };
  const search = { text: "2024-03-09", dimensions: ["day", "product"] };
  expect(dateSegmentsOf(total, undefined)).toEqual([{ grain: undefined }]);
  expect(dateSegmentsOf({ ...total, search }, undefined)).toEqual([{ grain: "day" }]);
});
