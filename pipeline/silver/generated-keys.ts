import { identifier } from "../../lib/sql-text";
import { generatedKeyOf, type Source, storedColumns } from "../domain/domain";
import { countRows, defineView, type Engine } from "../engines/engine";
import { contentSql } from "../engines/sql";
import { isLike } from "../reading/values/patterns";

/** The test for a row whose id was generated, if the source can have one. */
export function isGeneratedKeySql(source: Source): string | undefined {
  const key = generatedKeyOf(source);
  return key && isLike(`CAST(${identifier(key.name)} AS VARCHAR)`, "[0-9a-f]{20}-[0-9]+");
}

/**
 * Gives an id to each row of a held table that has none. Identical rows are separate facts, so each
 * is known by its content and by how many such rows came before it in its file. Overlapping exports
 * then agree on every row that they share.
 */
export async function withGeneratedKeys(
  engine: Engine,
  source: Source,
  table: string,
): Promise<string> {
  const columns = storedColumns(source);
  const key = generatedKeyOf(source);
  const keySql = identifier(key?.name ?? "");
  if (!key || (await countRows(engine, `${table} WHERE ${keySql} IS NULL`)) === 0) return table;

  const values = columns
    .filter((column) => column !== key)
    .map(({ name, type }) => {
      // Neither a later change of scale nor of a label's case may change the identity.
      if (type === "money") return `CAST(${identifier(name)} AS DECIMAL(28,6))`;
      return type === "label" ? `lower(${identifier(name)})` : identifier(name);
    });
  const content = `coalesce(_record, ${contentSql(values)})`;
  const identity = source.files_overlap === false ? `concat(_file, ':', ${content})` : content;
  const digested = `SELECT *, substr(md5(${identity}), 1, 20) AS _digest FROM ${table} WHERE ${keySql} IS NULL`;
  const generated = `concat(_digest, '-', row_number() OVER (PARTITION BY _batch, _digest ORDER BY _row)) AS ${keySql}`;
  const all = await engine.columns(`SELECT * FROM ${table}`);
  const selected = all.map(({ name }) => (name === key.name ? generated : identifier(name)));
  const keyed = await engine.hold(`SELECT ${selected.join(", ")} FROM (${digested}) AS digested`);
  return defineView(
    engine,
    `SELECT * FROM ${table} WHERE ${keySql} IS NOT NULL UNION ALL SELECT * FROM ${keyed}`,
  );
}
