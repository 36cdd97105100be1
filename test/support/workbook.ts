import { strToU8, zipSync } from "fflate";

const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

/**
 * A cell is text, a number, a boolean, null, `{ date: serial }`, `{ zeros: number }`,
 * `{ amount, style }` (3 is USD, 4 is £, 5 is h:mm, 6 is [h]:mm) or `{ xml }`.
 */
export function workbook(sheets, { date1904 = false } = {}) {
  const strings = [];
  const cell = (value, reference) => {
    if (value === null) return "";
    if (typeof value === "string")
      return `<c r="${reference}" t="s"><v>${strings.push(value) - 1}</v></c>`;
    if (typeof value === "boolean") return `<c r="${reference}" t="b"><v>${Number(value)}</v></c>`;
    if (value.xml) return `<c r="${reference}" ${value.xml}</c>`;
    const style = value.style ?? (value.date ? 1 : value.zeros ? 2 : 0);
    return `<c r="${reference}" s="${style}"><v>${value.date ?? value.zeros ?? value.amount ?? value}</v></c>`;
  };
  const names = Object.keys(sheets);
  const parts = Object.fromEntries(
    names.map((name, index) => {
      const rows = sheets[name].map(
        (row, r) =>
          `<row r="${r + 1}">${row.map((value, c) => cell(value, String.fromCharCode(65 + c) + (r + 1))).join("")}</row>`,
      );
      return [
        `xl/worksheets/sheet${index}.xml`,
        `<worksheet><sheetData>${rows.join("")}</sheetData></worksheet>`,
      ];
    }),
  );
  parts["xl/workbook.xml"] =
    `<workbook xmlns:r="r"><workbookPr date1904="${Number(date1904)}"/><sheets>${names.map((name, index) => `<sheet name="${name}" r:id="s${index}"/>`).join("")}</sheets></workbook>`;
  parts["xl/_rels/workbook.xml.rels"] =
    `<Relationships>${names.map((_, index) => `<Relationship Id="s${index}" Target="worksheets/sheet${index}.xml"/>`).join("")}</Relationships>`;
  parts["xl/sharedStrings.xml"] =
    `<sst>${strings.map((text) => `<si><t>${escaped(text)}</t></si>`).join("")}</sst>`;
  parts["xl/styles.xml"] =
    `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="00000"/><numFmt numFmtId="165" formatCode="#,##0.00&quot; USD&quot;;[Red]\\-0"/><numFmt numFmtId="166" formatCode="[$£-809]#,##0.00_$"/></numFmts>
    <cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="166"/><xf numFmtId="20"/><xf numFmtId="46"/></cellXfs></styleSheet>`;
  return zipSync(
    Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])),
  );
}
