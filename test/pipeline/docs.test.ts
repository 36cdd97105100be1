import fs from "node:fs";
import path from "node:path";
import { marked } from "marked";
import { expect, test } from "vitest";
import { listFiles } from "../../pipeline/files";
import { PACKAGE_ROOT } from "../../pipeline/package";

const PAGES = [
  "README.md",
  "CHANGELOG.md",
  ...listFiles(path.join(PACKAGE_ROOT, "docs")).map((file) => `docs/${file}`),
].filter((file) => file.endsWith(".md"));

function tokensOf(file, ...types) {
  const found = [];
  marked.walkTokens(marked.lexer(fs.readFileSync(file, "utf8")), (token) => {
    if (types.includes(token.type)) found.push(token);
  });
  return found;
}

/** As GitHub makes them: a heading that comes again gets a number. */
function anchorsOf(file) {
  const slugs = tokensOf(file, "heading").map(({ text }) =>
    text
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
  return slugs.map((slug, index) => {
    const earlier = slugs.slice(0, index).filter((other) => other === slug).length;
    return earlier > 0 ? `${slug}-${earlier}` : slug;
  });
}

function resolves(page, href) {
  const [name, anchor] = href.split("#");
  const file = name ? path.resolve(path.dirname(page), decodeURI(name)) : page;
  return fs.existsSync(file) && (anchor === undefined || anchorsOf(file).includes(anchor));
}

test("every relative link and anchor in the README and the docs resolves", () => {
  const links = PAGES.flatMap((page) =>
    tokensOf(path.join(PACKAGE_ROOT, page), "link", "image").map(({ href }) => ({ page, href })),
  ).filter(({ href }) => !/^[a-z]+:/.test(href));
  expect(links).toContainEqual({ page: "docs/tutorial.md", href: "../README.md#install" });
  expect(links.filter(({ page, href }) => !resolves(path.join(PACKAGE_ROOT, page), href))).toEqual(
    [],
  );
});

test("no table cell in the docs holds a paragraph", () => {
  const cells = PAGES.flatMap((page) => tokensOf(path.join(PACKAGE_ROOT, page), "table"))
    .flatMap(({ rows }) => rows.flat())
    .map(({ text }) => text.replace(/\]\(.*?\)/g, "]"));
  expect(cells.length).toBeGreaterThan(1000);
  expect(cells.filter((cell) => cell.length > 180)).toEqual([]);
});
