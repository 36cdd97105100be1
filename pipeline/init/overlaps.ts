import { identifier } from "../../lib/sql-text";
import { plural, sentenceCase } from "../../lib/text";
import { isDateType } from "../domain/column-types";
import type { DuckDbEngine } from "../engines/duckdb";
import { countRows, firstRow } from "../engines/engine";
import { columnList } from "../engines/sql";
import { amountText } from "../reading/decision";
import { atSource, sourceSetting } from "./guess";
import { freeName } from "./names";
import { type ColumnProfile, replaceRows, type TableProfile } from "./profile";

/** A sheet's name, or a file's without its extension. */
const FILE_LABEL = "regex_replace(_file, '^.*#|[.][A-Za-z]+([.]gz)?$', '')";

function fileColumn({ parts, columns, rows }: TableProfile): ColumnProfile {
  const word = parts.every(({ file }) => file.hasSiblings) ? "sheet" : "file";
  const name = freeName(
    `source_${word}`,
    columns.map((column) => column.name),
  );
  const label = word === "file" ? "File" : "Sheet";
  const counts = { filled: rows, distinct: parts.length, spellings: [], isFormattedAsMoney: false };
  return {
    name,
    label,
    header: name,
    words: word,
    type: "label",
    positions: [],
    default: FILE_LABEL,
    ...counts,
  };
}

/**
 * Decides what it means that two files of a table hold the same row. Exports of overlapping periods
 * repeat rows that must count once; files for different shops may each have their own.
 */
export async function settleOverlaps(engine: DuckDbEngine, table: TableProfile): Promise<void> {
  const { name, parts, columns, held } = table;
  if (parts.length < 2) return;
  table.guesses.push({
    text: `${name} is made of ${plural(parts.length, "file")} with the same columns.`,
    at: atSource(name),
  });
  const all = columnList(columns.map((column) => column.name));
  const turns = `SELECT *, row_number() OVER (PARTITION BY _part, ${all}) AS _turn FROM ${held}`;
  const ranked = `SELECT *, row_number() OVER same AS _copy, count(*) OVER same AS _copies FROM (${turns})
    WINDOW same AS (PARTITION BY _turn, ${all})`;
  const money = columns.find(({ type }) => type === "money");
  const amount = money ? `sum(${identifier(money.name)}) FILTER (_copy > 1)` : "NULL";
  const { repeats, stake, most } = await firstRow(
    engine,
    `SELECT sum(repeats) AS repeats, sum(stake) AS stake, max(share) AS most FROM (
       SELECT count(*) FILTER (_copy > 1) AS repeats, ${amount} AS stake, avg(CAST(_copies > 1 AS INTEGER)) AS share
       FROM (${ranked}) GROUP BY _part)`,
  );
  const hasDate = columns.some(({ type }) => isDateType(type));
  const areCopies = Number(most) >= (hasDate ? 0.5 : 1);
  const arePartitions = parts.every(({ file }) =>
    file.folders.some((folder) => folder.includes("=")),
  );
  const keepsApart = !areCopies && (table.areNamesTelling || (!arePartitions && !hasDate));
  const count = Number(repeats);
  const shared = `${plural(count, "row")}${stake ? ` (${money?.header} ${amountText(Number(stake))})` : ""} that another of its files has too`;
  if (keepsApart) {
    const column = fileColumn(table);
    columns.push(column);
    await replaceRows(
      engine,
      table,
      `SELECT *, CAST(_part AS VARCHAR) AS ${column.name} FROM ${held}`,
    );
    const text =
      count > 0
        ? `${name} has ${shared}. All count, since its files are taken to be about different things.`
        : `${name}: each row keeps the name of its ${column.words}.`;
    table.guesses.push({ text, isDoubtful: count > 0, at: atSource(name, "columns", column.name) });
  } else if (count > 0) {
    await replaceRows(
      engine,
      table,
      `SELECT * EXCLUDE (_turn, _copy, _copies) FROM (${ranked}) WHERE _copy = 1`,
    );
    table.guesses.push({
      text: `${name} has ${shared}. Each counts once, as from exports that overlap.`,
      cure: "If they are different rows, add the column source_file: { type: label, default: _file }.",
      isDoubtful: true,
      question: {
        text: `${sentenceCase(name)} has ${shared}. Are they the same rows?`,
        choices: [
          {
            label: "Yes, the exports overlap",
            settings: [sourceSetting(name, ["columns", "source_file"])],
          },
          {
            label: "No, count them all",
            settings: [
              sourceSetting(name, ["columns", "source_file"], { type: "label", default: "_file" }),
            ],
          },
        ],
      },
      at: atSource(name, "columns"),
    });
    table.rows = await countRows(engine, table.held);
    for (const column of columns) {
      const cell = identifier(column.name);
      const counted = await firstRow(
        engine,
        `SELECT count(${cell}) AS filled, count(DISTINCT ${cell}) AS kinds FROM ${table.held}`,
      );
      Object.assign(column, { filled: Number(counted.filled), distinct: Number(counted.kinds) });
    }
  }
}
