import assert from "node:assert/strict";
import { existsSync, globSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import * as sdk from "../../backend/sdk/index.ts";

const ROOT = join(import.meta.dirname, "../..");
const PAGES = globSync(["*.md", "docs/*.md", "audit/*.md"], { cwd: ROOT });

const read = (page) => readFileSync(join(ROOT, page), "utf8");
const prose = (page) => read(page).replace(/^```.*?^```/gms, "");

/** As GitHub makes them, which numbers a repeated heading. */
function anchorsOf(page) {
  const slugs = [...prose(page).matchAll(/^#+ (.+)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
  return slugs.map((slug, index) => {
    const earlier = slugs.slice(0, index).filter((other) => other === slug).length;
    return earlier ? `${slug}-${earlier}` : slug;
  });
}

const LINKS = PAGES.flatMap((page) =>
  [...prose(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(([text, path, anchor]) => ({
    where: `${page}: ${text.slice(2, -1)}`,
    page,
    target: path ? join(dirname(page), path) : page,
    anchor,
  })),
);

test("every link leads to a file, and to one of its headings", () => {
  assert.ok(LINKS.some(({ anchor }) => anchor));
  const broken = LINKS.filter(
    ({ target, anchor }) => !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor)),
  );
  assert.deepEqual(
    broken.map(({ where }) => where),
    [],
  );
});

test("another page links to each page of the manual", () => {
  const reached = new Set(LINKS.filter(({ page, target }) => page !== target).map(({ target }) => target));
  assert.deepEqual(
    PAGES.filter((page) => dirname(page) !== "." && !reached.has(page)),
    [],
  );
});

test("every npm script that a page names exists", () => {
  const { scripts } = JSON.parse(read("package.json"));
  const named = PAGES.flatMap((page) => [...read(page).matchAll(/npm run (?:-s )?([\w:]+)/g)].map(([, name]) => name));
  assert.deepEqual(
    named.filter((name) => !(name in scripts)),
    [],
  );
});

test("the API page names all that the package exports", () => {
  assert.deepEqual(
    Object.keys(sdk).filter((name) => !read("docs/api.md").includes(`\`${name}\``)),
    [],
  );
});

test("every source file that a page names exists", () => {
  const files = globSync("{backend,web,scripts,test,audit,examples,contracts}/**/*.{ts,tsx,sol}", { cwd: ROOT });
  const named = PAGES.flatMap((page) =>
    [...prose(page).matchAll(/`([\w/-]+[\w.-]*\.(?:tsx?|sol))`/g)].map(([, name]) => name),
  );
  assert.ok(named.length > 0);
  assert.deepEqual(
    named.filter((name) => !files.some((file) => `/${file}`.endsWith(`/${name}`))),
    [],
  );
});
