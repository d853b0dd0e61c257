import { crc32, deflateRawSync } from "node:zlib";

export interface WorkbookParts {
  /** The XML of each sheet's rows, by the sheet's name. */
  sheets: Record<string, string>;
  hidden?: string[];
  /** The XML inside each shared string. */
  strings?: string[];
  /** The number format of each style from 1: a built-in id or a format code. */
  formats?: (number | string)[];
  isFrom1904?: boolean;
}

/** A small .xlsx writer that, unlike the product's, can write any XML. */
export function workbook({ sheets, hidden = [], strings = [], formats = [], isFrom1904 }: WorkbookParts): Buffer {
  const relation = (id: string, type: string): string =>
    `<Relationship Id="${id}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/${type}" Target="${id}.xml"/>`;
  const names = Object.keys(sheets);
  const listed = names.map(
    (name, at) => `<sheet name="${name}" r:id="s${at}" state="${hidden.includes(name) ? "hidden" : "visible"}"/>`,
  );
  const codes = formats.map((code, at) => `<numFmt numFmtId="${164 + at}" formatCode='${code}'/>`);
  const styles = formats.map((format, at) => `<xf numFmtId="${typeof format === "number" ? format : 164 + at}"/>`);
  const relations = names.map((_, at) => relation(`s${at}`, "worksheet"));
  const sheetParts = Object.values(sheets).map((rows, at) => [
    `xl/s${at}.xml`,
    `<worksheet><dimension ref="A1:XFD1048576"/><sheetData>${rows}</sheetData></worksheet>`,
  ]);
  return zip({
    "xl/workbook.xml": `<workbook><workbookPr date1904="${isFrom1904 ? 1 : 0}"/><sheets>${listed.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${relations.join("")}${relation("t", "sharedStrings")}${relation("f", "styles")}</Relationships>`,
    "xl/t.xml": `<sst>${strings.map((xml) => `<si>${xml}</si>`).join("")}</sst>`,
    "xl/f.xml": `<styleSheet><numFmts>${codes.join("")}</numFmts><cellXfs><xf numFmtId="0"/>${styles.join("")}</cellXfs></styleSheet>`,
    ...Object.fromEntries(sheetParts),
  });
}

export function rowsXml(rows: (string | number)[][]): string {
  const cell = (value: string | number): string =>
    typeof value === "number" ? `<c><v>${value}</v></c>` : `<c t="inlineStr"><is><t>${value}</t></is></c>`;
  return rows.map((cells) => `<row>${cells.map(cell).join("")}</row>`).join("");
}

/** With `declaredSize`, every entry claims to unpack to that many bytes. */
export function zip(parts: Record<string, string>, declaredSize?: number): Buffer {
  const entries: Buffer[] = [];
  const directory: Buffer[] = [];
  let offset = 0;
  for (const [path, text] of Object.entries(parts)) {
    const [name, bytes] = [Buffer.from(path), Buffer.from(text)];
    const packed = deflateRawSync(bytes);
    const sizes = words([crc32(bytes), packed.length, declaredSize ?? bytes.length, name.length], 4);
    const common = Buffer.concat([words([20, 0, 8, 0, 0], 2), sizes]);
    const entry = Buffer.concat([Buffer.from("PK\x03\x04"), common, name, packed]);
    directory.push(
      Buffer.concat([Buffer.from("PK\x01\x02\x14\0"), common, Buffer.alloc(10), words([offset], 4), name]),
    );
    entries.push(entry);
    offset += entry.length;
  }
  const listing = Buffer.concat(directory);
  const end = [words([0, 0, entries.length, entries.length], 2), words([listing.length, offset], 4), words([0], 2)];
  return Buffer.concat([...entries, listing, Buffer.from("PK\x05\x06"), ...end]);
}

function words(numbers: number[], bytesEach: number): Buffer {
  const bytes = Buffer.alloc(numbers.length * bytesEach);
  for (const [at, number] of numbers.entries()) bytes.writeUIntLE(number, at * bytesEach, bytesEach);
  return bytes;
}
