import assert from "node:assert/strict";
import { buffer } from "node:stream/consumers";
import { test } from "node:test";
import { ZipFile } from "yazl";
import { parseTable } from "../../../backend/platform/csv/parse-table.ts";
import { writeXlsx } from "../../../backend/platform/spreadsheet/write-xlsx.ts";
import { PACKAGE_PARTS, SHEET_PATH } from "../../../backend/platform/spreadsheet/xlsx-parts.ts";
import { rowsXml, workbook, zip } from "../../../scripts/bench-files/workbook.ts";

const HEADER = rowsXml([["id", "value"]]);
const KNOWN = { isKnownColumn: (name) => ["id", "value"].includes(name) };
const withRows = (rows, parts) => workbook({ sheets: { Data: HEADER + rows }, ...parts });
const textOf = (cell, parts) => parseTable(withRows(`<row><c><v>1</v></c>${cell}</row>`, parts)).rows[0].cells[1];

const CELLS = [
  [
    "rich text",
    '<c t="s"><v>0</v></c>',
    "Big van",
    { strings: ["<r><t>Big</t></r><r><t> van</t></r><rPh><t>x</t></rPh>"] },
  ],
  ["escapes", '<c t="inlineStr"><is><t>A&amp;B_x000A_&#252;_x005F_x0041_</t></is></c>', "A&B\nü_x0041_"],
  ["a namespace prefix", "<x:c><x:v>5</x:v></x:c>", "5"],
  ["a float's noise", "<c><v>0.30000000000000004</v></c>", "0.3"],
  ["the difference of two registers", "<c><f>D2-C2</f><v>12.1999999999989</v></c>", "12.2"],
  ["an exponent", "<c><v>1.5E-7</v></c>", "0.00000015"],
  ["a boolean", '<c t="b"><v>0</v></c>', "FALSE"],
  ["a formula's number", "<c><f>A2*2</f><v>2</v></c>", "2"],
  ["a formula's text", '<c t="str"><f>A2</f><v>Van</v></c>', "Van"],
  ["an error", '<c t="e"><v>#N/A</v></c>', "#N/A"],
  ["an ISO date", '<c t="d"><v>2024-01-01T08:00:00</v></c>', "2024-01-01T08:00:00"],
];
for (const [name, cell, text, parts] of CELLS) test(`reads ${name}`, () => assert.equal(textOf(cell, parts), text));

const FORMATTED = [
  [14, 45292, "2024-01-01"],
  [14, 45292.5, "2024-01-01T12:00:00"],
  [22, 45292, "2024-01-01T00:00:00"],
  [22, 43830.5, "2024-01-01T12:00:00", true],
  ["[$-407]dd\\.mm\\.yyyy hh:mm", 45292.3333333, "2024-01-01T08:00:00"],
  [20, 0.75, "18:00:00"],
  [20, 45292.75, "2024-01-01T18:00:00"],
  ["[h]:mm", 1.5, "36:00:00"],
  [46, 1.5, "36:00:00", true],
  ['0.0 "days"', 1.5, "1.5"],
  ["[Red]#,##0.000", 1234.5, "1234.5"],
  ['0" Wh"', 120, "120 Wh"],
  ["#,##0.0\\ \\k\\W\\h_);[Red]0", 12.345, "12.345 kWh"],
  ['0.0," kWh"', 12345, "12.345 kWh"],
  ["000000000000", 20000000001, "020000000001"],
];
for (const [format, value, text, isFrom1904] of FORMATTED) {
  test(`reads ${value} in format ${format} as ${text}`, () =>
    assert.equal(textOf(`<c s="1"><v>${value}</v></c>`, { formats: [format], isFrom1904 }), text));
}

test("a merged date stands for each of its rows, and a merged figure counts once", () => {
  const rows = rowsXml([
    ["2024-03-15", 1, 5],
    ["", 2],
    ["", 3],
  ]);
  const merges = '<mergeCells><mergeCell ref="A2:A3"/><mergeCell ref="C2:C3"/></mergeCells>';
  const book = workbook({ sheets: { Data: rowsXml([["day", "id", "value"]]) + rows + merges } });
  assert.deepEqual(
    parseTable(book, KNOWN).rows.map(({ cells }) => cells.join()),
    ["2024-03-15,1,5", "2024-03-15,2", ",3"],
  );
});

test("places sparse cells and rows, and ignores blank ones far away", () => {
  const rows = '<row r="7"><c r="B7"><v>2</v></c><c r="XFD7" s="0"/></row><row r="1048576"/>';
  assert.deepEqual(parseTable(withRows(rows)).rows, [{ line: 7, cells: ["", "2"] }]);
});

test("reads the first of equal sheets, and names the others that hold something", () => {
  const table = HEADER + rowsXml([[1, 2.5]]);
  const sheets = {
    Old: table,
    Blank: "",
    Cover: rowsXml([
      ["id", "7"],
      ["May", "2024"],
    ]),
    Data: table,
    Later: table,
  };
  const { notes } = parseTable(workbook({ sheets, hidden: ["Old"] }), KNOWN);
  assert.match(notes.join(), /^Only the sheet "Data" was read, not "Cover", "Later"\. /);
});

test("of sheets with the same header, reads the longest", () => {
  const sheets = {
    March: HEADER + rowsXml([[1, 2]]),
    April:
      HEADER +
      rowsXml([
        [3, 4],
        [5, 6],
      ]),
  };
  assert.match(parseTable(workbook({ sheets }), KNOWN).notes[0], /"April" was read, not "March"/);
});

test("a damaged or large sheet behind the table is only named", () => {
  const sheets = { Data: HEADER + rowsXml([[1, 2]]), Broken: "<row><c></row>", Large: "<row/>".repeat(200_000) };
  const { notes } = parseTable(workbook({ sheets }), { ...KNOWN, maxUnpackedMib: 1 });
  assert.match(notes[0], /"Data" was read, not "Broken", "Large"/);
});

test("states a decimal point only for the columns that hold real fractions", () => {
  const { sheet, notes } = parseTable(withRows(rowsXml([[1.5, "12,5"]])));
  assert.deepEqual([[...sheet.pointColumns], notes], [[0], ['The sheet "Data" was read.']]);
});

test("names a formula that has no result", () => {
  assert.match(parseTable(withRows("<row><c><v>1</v></c><c><f>A2</f></c></row>")).notes[1], /Line 2: a formula/);
});

test("reads our own export", async () => {
  const columns = [
    { title: "Station", widthChars: 9, kind: "text", read: () => "<Zürich>" },
    { title: "Start", widthChars: 9, kind: "time", read: () => Date.parse("2026-03-01T08:00:07Z") },
    { title: "Energy", widthChars: 9, kind: "decimal", read: () => "12.500" },
  ];
  const { rows } = parseTable(await buffer(writeXlsx(columns, ReadableStream.from([[{}]]))));
  assert.deepEqual(rows[0].cells, ["<Zürich>", "2026-03-01T08:00:07", "12.5"]);
});

test("reads a 64-bit archive whose parts are not compressed", async () => {
  const archive = new ZipFile();
  const parts = { ...PACKAGE_PARTS, [SHEET_PATH]: `<worksheet>${HEADER}${rowsXml([[1, 2]])}</worksheet>` };
  for (const [path, xml] of Object.entries(parts))
    archive.addBuffer(Buffer.from(xml), path, { forceZip64Format: true, compress: false });
  archive.end({ forceZip64Format: true });
  assert.deepEqual(parseTable(await buffer(archive.outputStream)).rows[0].cells, ["1", "2"]);
});

const compound = (name) => Buffer.concat([Buffer.from("d0cf11e0a1b11ae1", "hex"), Buffer.from(name, "utf16le")]);
const REFUSED = [
  ["an .xls file", compound("Workbook"), /old Excel workbook \(\.xls\)/],
  ["a password", compound("EncryptedPackage"), /protected by a password/],
  ["an .ods file", zip({ mimetype: "", "content.xml": "" }), /\.ods/],
  ["another archive", zip({ "fleet.csv": "" }), /zip archive, but not/],
  ["empty sheets", workbook({ sheets: { A: "" } }), /sheets are empty/],
  ["a late header", workbook({ sheets: { A: "<row/>".repeat(150) + HEADER } }), /header is on line 151/],
  ["a far column", withRows('<row><c r="XFD2"><v>1</v></c></row>'), /Line 2 has more than 250 columns/],
  ["a far row", withRows('<row r="1048576"><c><v>1</v></c></row>'), /200000 lines/],
  ["a missing text", withRows('<row><c t="s"><v>9</v></c></row>'), /text on line 2 is missing/],
  ["broken XML", withRows("<row><c></row>"), /XML is not valid/],
  ["a zip bomb", withRows("<row/>".repeat(200_000)), /more than 1 MiB/],
  ["a false size", zip({ "xl/workbook.xml": " ".repeat(2e6) }, 100), /cannot be unpacked/],
];
for (const [name, file, message] of REFUSED) {
  test(`refuses ${name}`, () =>
    assert.throws(() => parseTable(file, { ...KNOWN, maxUnpackedMib: 1 }), { name: "TableError", message }));
}

test("a workbook with any one byte changed is read rightly or refused", () => {
  const file = withRows(rowsXml([[1, 2]]));
  for (const at of file.keys()) {
    try {
      assert.deepEqual(parseTable(Buffer.from(file).fill(0xff, at, at + 1)).rows[0].cells, ["1", "2"]);
    } catch (error) {
      assert.equal(error.name, "TableError", `byte ${at}: ${error.stack}`);
    }
  }
});
