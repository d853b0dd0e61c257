import assert from "node:assert/strict";
import { mkdtemp, rm, truncate, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { parseTable } from "../../../backend/platform/csv/parse-table.ts";
import { readTable } from "../../../backend/platform/csv/read-table.ts";

const CLEAN = "id,site,kwh\n1,Zürich €,5\n2,Bern,7\n";
const utf16 = (text) => Buffer.from(text, "utf16le");
const parse = (content, options) => parseTable(Buffer.from(content), options);
const cells = (table) => [table.header, ...table.rows].map((row) => row.cells.join(","));

const SAVED = {
  "a UTF-8 mark": `\ufeff${CLEAN}`,
  "UTF-16LE with a mark": utf16(`\ufeff${CLEAN}`),
  "UTF-16BE with a mark": utf16(`\ufeff${CLEAN}`).swap16(),
  "bare UTF-16LE": utf16(CLEAN),
  "bare UTF-16BE": utf16(CLEAN).swap16(),
  "Windows-1252": Buffer.from(CLEAN.replace("€", "\x80"), "latin1"),
  semicolons: CLEAN.replaceAll(",", ";"),
  tabs: CLEAN.replaceAll(",", "\t"),
  bars: CLEAN.replaceAll(",", "|"),
  "a sep= line": `sep=^\n${CLEAN.replaceAll(",", "^")}`,
  CR: CLEAN.replaceAll("\n", "\r"),
  "CRLF and Ctrl-Z": `${CLEAN.replaceAll("\n", "\r\n")}\x1a`,
  titles: `Report,,\n"Fleet" export; May\n\n${CLEAN}`,
  "blank rows": CLEAN.replaceAll("\n", "\n\n,,\n  \n"),
  "trailing delimiters": CLEAN.replaceAll("\n", ",,\n"),
  padding: 'id , site , kwh\n 1, "Zürich €" ,5\n2,\u00a0Bern,7 \n',
  "a repeated title and header": "Report\nid,site,kwh\n1,Zürich €,5\n\ufeffReport\nid,site,kwh\n2,Bern,7",
  "totals and a footer": `${CLEAN}Total,,12\nExported by the portal\n`,
};
for (const [name, content] of Object.entries(SAVED)) {
  test(`reads a file with ${name}`, () => assert.deepEqual(cells(parse(content)), CLEAN.trim().split("\n")));
}

test("numbers a row by the line on which it begins", () => {
  const { rows } = parse('Title\r\n\r\na,b\r\n1,"x\r\n\r\ny"\r\n\r\n2,z');
  assert.deepEqual(rows, [
    { line: 4, cells: ["1", "x\n\ny"] },
    { line: 8, cells: ["2", "z"] },
  ]);
});

test("keeps blank cells between tabs", () => {
  assert.deepEqual(cells(parse('a\tb\tc\n\t"2"\t\n1\t\t3\n')), ["a,b,c", ",2,", "1,,3"]);
});

test("keeps a site called Total, and says which row it left out", () => {
  const table = parse("site,day,fee\nBern,2024-01-01,1\nTotal,2024-01-02,\nTotal,,1\n");
  assert.equal(table.rows.length, 2);
  assert.deepEqual(table.notes, ["Line 4: left out as a row of totals."]);
});

test("takes a named code page", () => {
  assert.deepEqual(cells(parse(Buffer.from("a,b\n\xa3,1", "latin1"), { encoding: "windows-1250" })), ["a,b", "Ł,1"]);
});

test("does not pad short rows", () => {
  const header = Array.from({ length: 250 }, (_, at) => `c${at}`).join();
  assert.deepEqual(parse(`${header}\n1,2,3`).rows, [{ line: 2, cells: ["1", "2", "3"] }]);
});

test("does not take a heading in brackets for JSON", () => {
  assert.deepEqual(cells(parse("[id],[kWh]\n1,2")), ["[id],[kWh]", "1,2"]);
});

test("undoes doubled quotation marks, and keeps those inside a cell", () => {
  assert.deepEqual(parse('a,b,c\n"x ""y""",5" tyre,"Big" van').rows[0].cells, ['x "y"', '5" tyre', '"Big" van']);
});

const KNOWN = { isKnownColumn: (name) => ["id", "site"].includes(name) };
const REFUSED = [
  ["a broken workbook", "PK\x03\x04abc", /workbook is damaged: it is cut short/],
  ["binary data", "\x01\0\0\x02", /binary.*save it as CSV/],
  ["an empty file", "\n \n", /empty/],
  ["an open quote", 'a,b\n1,2\n3,"4\n5,6', /Line 3: a quotation mark/],
  ["quotes that swallow rows", 'a,b,c\n1,2,"3\n4,5,6\n7,8,9"', /Line 2: a quotation mark/],
  ["a stray quote above a quoted cell", 'a,b\n"x,y\n"z",w', /Line 2: a quotation mark/],
  ["a bare decimal comma", "a,b\n1,2\n3,4,5", /Line 3 has 3 cells/],
  ["too many lines", "a\n".repeat(200_001), /200000 lines/],
  ["an endless line", `a,b\n${"1,".repeat(40_000)}`, /Line 2 has more than 65536 characters/],
  ["too many columns", "a,".repeat(251), /250 columns/],
  ["a row of 65,000 cells", `a,b\n${`1${",".repeat(65_000)}\n`.repeat(2)}`, /Line 2 has more than 250 columns/],
  ["a header of 65,000 cells", `a${",".repeat(65_000)}\n1`, /Line 1 has more than 250 columns/],
  ["cells spread over quoted lines", `a,b\n${'"\n",'.repeat(2000)}`, /Line 2 has more than 250 columns/],
  ["too many blank lines", `a,b${"\n".repeat(200_000)}1,2`, /200000 lines/],
  ["too many cells", `a,b\n${`${",".repeat(999)}\n`.repeat(5000)}1,2`, /line 5001 .* 5000000 cells/],
  ["JSON", '[\n  {\n    "start": "2024-01-01"\n  }\n]', /is JSON, not/],
  ["a JSON object", '{"sessions":[]}', /is JSON, not/],
  ["JSON Lines", '{"a":1}\n{"a":2}\n', /is JSON Lines/],
  ["a header past the searched lines", `${"A title\n".repeat(120)}id;site\n1;2`, /header is on line 121/, KNOWN],
  ["a header below blank lines", `${"\n".repeat(100)}id,site\n1,2`, /header is on line 101/, KNOWN],
  ["a late header below a known word", `site,Bern\n${"-\n".repeat(100)}${CLEAN}`, /header is on line 102/, KNOWN],
  ["an unknown encoding", CLEAN, /--encoding "\ufffd\[2J" is unknown/, { encoding: "\x1b[2J" }],
  ["a long delimiter", CLEAN, /--delimiter takes/, { delimiter: "ab" }],
];
for (const [name, content, message, options] of REFUSED) {
  test(`refuses ${name}`, () => assert.throws(() => parse(content, options), { name: "TableError", message }));
}

test("refuses a missing file, a folder and a file past the size limit", async (t) => {
  const folder = await mkdtemp(join(tmpdir(), "table-"));
  t.after(() => rm(folder, { recursive: true }));
  const path = join(folder, "large.csv");
  await assert.rejects(readTable(path), /no such file/);
  await assert.rejects(readTable(folder), /is a folder/);
  await writeFile(path, CLEAN);
  await truncate(path, 32 * 1024 * 1024 + 1);
  await assert.rejects(readTable(path), /larger than 32 MiB/);
});
