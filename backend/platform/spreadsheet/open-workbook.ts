import { posix } from "node:path";
import { quote, TableError } from "../csv/table-error.ts";
import { readSharedStrings } from "./cell-text.ts";
import { readNumberFormats } from "./number-formats.ts";
import { scanXml } from "./scan-xml.ts";
import { Sheet } from "./sheet.ts";
import { damagedWorkbook, otherFormat } from "./workbook-error.ts";
import { ZipArchive } from "./zip-archive.ts";

const ZIP_START = /^504b0(304|506)/;
/** The container of .xls files. A workbook with a password is wrapped in it too. */
const COMPOUND_FILE_START = /^d0cf11e0/;

/** A link from one part of the workbook to another. */
interface Relation {
  type: string;
  path: string;
}

/** True for the kinds that cannot be read too, so that `openWorkbook` can name them. */
export function isWorkbook(bytes: Uint8Array): boolean {
  return [ZIP_START, COMPOUND_FILE_START].some((start) => start.test(firstBytes(bytes)));
}

/** The visible sheets of an .xlsx file, in order. Each is unpacked when it is first read. Throws `TableError`. */
export function openWorkbook(bytes: Uint8Array, maxUnpackedMib: number): Sheet[] {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (COMPOUND_FILE_START.test(firstBytes(file))) {
    if (!file.includes(Buffer.from("EncryptedPackage", "utf16le"))) throw otherFormat("an old Excel workbook (.xls)");
    throw new TableError("The workbook is protected by a password. Save a copy without one.");
  }

  const zip = new ZipArchive(file, maxUnpackedMib);
  const path = workbookPath(zip);
  const relations = readRelations(zip, path);
  const listed: { name: string; path: string }[] = [];
  let isFrom1904 = false;
  scanXml(zip.read(path), {
    open(name, attribute) {
      if (name === "workbookPr") isFrom1904 ||= ["1", "true"].includes(attribute("date1904") ?? "");
      if (name !== "sheet" || (attribute("state") ?? "visible") !== "visible") return;
      const relation = relations.get(attribute("id") ?? "");
      if (relation?.type === "worksheet") listed.push({ name: attribute("name") ?? "", path: relation.path });
    },
  });

  const part = (type: string): Buffer | undefined => zip.read(pathOf(relations, type) ?? "");
  const shared = {
    strings: readSharedStrings(part("sharedStrings")),
    numberFormats: readNumberFormats(part("styles")),
    isFrom1904,
  };
  return listed.map((sheet) => {
    function unpack(): Buffer {
      const xml = zip.read(sheet.path);
      if (!xml) throw damagedWorkbook(`the sheet ${quote(sheet.name)} is missing`);
      return xml;
    }
    return new Sheet(sheet.name, unpack, shared);
  });
}

function workbookPath(zip: ZipArchive): string {
  if (zip.has("content.xml")) throw otherFormat("an OpenDocument file (.ods)");
  if (zip.has("xl/workbook.bin")) throw otherFormat("a binary Excel workbook (.xlsb)");
  const path = pathOf(readRelations(zip, ""), "officeDocument") ?? "xl/workbook.xml";
  if (zip.has(path) && !/^(word|ppt)\//.test(path)) return path;
  throw new TableError("The file is a zip archive, but not an .xlsx workbook. If it holds a table, unpack it first.");
}

function readRelations(zip: ZipArchive, from: string): Map<string, Relation> {
  const { dir, base } = posix.parse(from);
  const relations = new Map<string, Relation>();
  scanXml(zip.read(posix.join(dir, "_rels", `${base}.rels`)), {
    open(name, attribute) {
      if (name !== "Relationship") return;
      relations.set(attribute("Id") ?? "", {
        type: posix.basename(attribute("Type") ?? ""),
        path: posix.resolve("/", dir, attribute("Target") ?? "").slice(1),
      });
    },
  });
  return relations;
}

function pathOf(relations: Map<string, Relation>, type: string): string | undefined {
  return relations.values().find((relation) => relation.type === type)?.path;
}

function firstBytes(bytes: Uint8Array): string {
  return Buffer.from(bytes.subarray(0, 4)).toString("hex");
}
