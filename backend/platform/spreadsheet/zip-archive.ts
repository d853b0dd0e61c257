import { crc32, inflateRawSync } from "node:zlib";
import { LimitError, MIB } from "../csv/limits.ts";
import { TableError } from "../csv/table-error.ts";
import { damagedWorkbook } from "./workbook-error.ts";

const END_OF_DIRECTORY = Buffer.from("PK\x05\x06");
const END_OF_DIRECTORY_64 = Buffer.from("PK\x06\x06");
const DIRECTORY_ENTRY = 0x02014b50;
/** Stands for a number that is in the 64-bit extension. */
const EXTENDED = 0xffffffff;
const MAX_ENTRIES = 10_000;

interface Entry {
  isCompressed: boolean;
  checksum: number;
  size: number;
  packed: Buffer;
}

/**
 * Unpacks the entries of a zip archive that are asked for, up to a total size. Throws `TableError`.
 * zlib stops at the size that an entry declares. The synchronous zip libraries go on, or index every entry first.
 */
export class ZipArchive {
  readonly #entries: Map<string, Entry>;
  readonly #maxMib: number;
  #unpackedBytes = 0;

  constructor(file: Buffer, maxMib: number) {
    this.#maxMib = maxMib;
    try {
      this.#entries = readDirectory(file);
    } catch (error) {
      throw error instanceof RangeError ? damagedWorkbook("it is cut short") : error;
    }
  }

  has(path: string): boolean {
    return this.#entries.has(path.toLowerCase());
  }

  read(path: string): Buffer | undefined {
    const entry = this.#entries.get(path.toLowerCase());
    if (!entry) return undefined;
    this.#unpackedBytes += Math.max(entry.size, entry.packed.length);
    if (this.#unpackedBytes > this.#maxMib * MIB)
      throw new LimitError(
        `The workbook unpacks to more than ${this.#maxMib} MiB, the limit. Split it, or save it as CSV.`,
      );
    const bytes = unpack(entry);
    if (bytes?.length !== entry.size || crc32(bytes) !== entry.checksum) throw damagedWorkbook("it cannot be unpacked");
    return bytes;
  }
}

function unpack({ isCompressed, packed, size }: Entry): Buffer | undefined {
  try {
    // One chunk of the whole size saves a copy.
    return isCompressed ? inflateRawSync(packed, { maxOutputLength: size + 1, chunkSize: size + 64 }) : packed;
  } catch {
    return undefined;
  }
}

/** The offsets are those of PKWARE's APPNOTE, section 4.3. Throws `RangeError` where one points outside the file. */
function readDirectory(file: Buffer): Map<string, Entry> {
  const end = file.lastIndexOf(END_OF_DIRECTORY);
  if (end < 0) throw new RangeError("no directory");
  let at = file.readUInt32LE(end + 16);
  if (at === EXTENDED) at = Number(file.readBigUInt64LE(file.lastIndexOf(END_OF_DIRECTORY_64, end) + 48));

  const entries = new Map<string, Entry>();
  for (let count = 1; file.readUInt32LE(at) === DIRECTORY_ENTRY; count++) {
    if (count > MAX_ENTRIES) throw new LimitError(`The workbook has more than ${MAX_ENTRIES} parts, the limit.`);
    if (file.readUInt16LE(at + 8) & 1)
      throw new TableError("The file is protected by a password. Save a copy without one.");
    const nameEnd = at + 46 + file.readUInt16LE(at + 28);
    const extrasEnd = nameEnd + file.readUInt16LE(at + 30);
    const numbers = [24, 20, 42].map((offset) => file.readUInt32LE(at + offset));
    const [size = 0, packedSize = 0, header = 0] = extend(numbers, file.subarray(nameEnd, extrasEnd));
    const start = header + 30 + file.readUInt16LE(header + 26) + file.readUInt16LE(header + 28);
    entries.set(
      file
        .toString("utf8", at + 46, nameEnd)
        .replaceAll("\\", "/")
        .toLowerCase(),
      {
        isCompressed: file.readUInt16LE(at + 10) !== 0,
        checksum: file.readUInt32LE(at + 16),
        size,
        packed: file.subarray(start, start + packedSize),
      },
    );
    at = extrasEnd + file.readUInt16LE(at + 32);
  }
  return entries;
}

/** Programs that write a workbook as a stream use the 64-bit extension even for small files. */
function extend(numbers: number[], extras: Buffer): number[] {
  if (!numbers.includes(EXTENDED)) return numbers;
  let at = 0;
  while (extras.readUInt16LE(at) !== 1) at += 4 + extras.readUInt16LE(at + 2);
  let taken = 0;
  return numbers.map((number) => (number === EXTENDED ? Number(extras.readBigUInt64LE(at + 4 + 8 * taken++)) : number));
}
