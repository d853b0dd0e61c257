import { LIMITS, LimitError } from "../csv/limits.ts";
import { scanXml } from "./scan-xml.ts";

/** Gathers a cell's value or a shared string from its pieces: rich text has one for each change of font. */
export class CellText {
  #text = "";
  #isInValue = false;
  /** Pronunciation hints are stored as text too. */
  #isInHint = false;

  open(name: string): void {
    if (name === "rPh") this.#isInHint = true;
    this.#isInValue = (name === "t" || name === "v") && !this.#isInHint;
  }

  close(name: string): void {
    if (name === "rPh") this.#isInHint = false;
    this.#isInValue = false;
  }

  add(text: string): void {
    // Past the limit, the row is refused whatever follows.
    if (this.#isInValue && this.#text.length <= LIMITS.rowCharacters) this.#text += text;
  }

  take(): string {
    const text = this.#text;
    this.#text = "";
    return text
      .replace(/_x([\da-f]{4})_/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)))
      .replace(/\r\n?/g, "\n")
      .trim();
  }
}

export function readSharedStrings(xml: Buffer | undefined): string[] {
  const strings: string[] = [];
  const text = new CellText();
  scanXml(xml, {
    open: (name) => text.open(name),
    text: (piece) => text.add(piece),
    close(name) {
      text.close(name);
      if (name === "si" && strings.push(text.take()) > LIMITS.cells)
        throw new LimitError(`The workbook has more than ${LIMITS.cells} cells, the limit. Split it.`);
    },
  });
  return strings;
}
