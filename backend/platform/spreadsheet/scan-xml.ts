/// <reference path="./saxen.d.ts" />
import { StringDecoder } from "node:string_decoder";
import { Parser } from "saxen";
import { damagedWorkbook } from "./workbook-error.ts";

const CHUNK_BYTES = 64 * 1024;
/** The parser reads an unfinished tag or text again with each chunk. A cell's longest text is far below this. */
const MAX_CHUNKS_WITHOUT_TAG = 8;
const MAX_DEPTH = 64;

/** Names come without their namespace prefix, which differs between the programs that write workbooks. */
export interface XmlHandlers {
  open(name: string, attribute: (name: string) => string | undefined): void;
  close?(name: string): void;
  text?(text: string): void;
}

/** Builds no tree, and pauses after each chunk, so that the caller can stop early. Throws `TableError`. */
export function* scanXmlInSteps(xml: Buffer, handlers: XmlHandlers): Generator<void> {
  const decoder = new StringDecoder(xml[0] === 0xff ? "utf16le" : "utf8");
  let depth = 0;
  let chunksWithoutTag = 0;
  const parser = new Parser()
    .on("openTag", (name, attributes, decode) => {
      chunksWithoutTag = 0;
      if (++depth > MAX_DEPTH) throw damagedWorkbook("its XML is nested too deeply");
      handlers.open(localName(name), (wanted) => {
        const all = attributes();
        for (const key in all) if (localName(key) === wanted) return decode(all[key] ?? "");
        return undefined;
      });
    })
    .on("closeTag", (name) => {
      depth--;
      handlers.close?.(localName(name));
    })
    .on("text", (text, decode) => handlers.text?.(decode(text)))
    .on("cdata", (text) => handlers.text?.(text))
    .on("error", () => {
      throw damagedWorkbook("its XML is not valid");
    });

  for (let at = 0; at < xml.length; at += CHUNK_BYTES) {
    if (++chunksWithoutTag > MAX_CHUNKS_WITHOUT_TAG)
      throw damagedWorkbook("it holds a text that is too long for a cell");
    parser.write(decoder.write(xml.subarray(at, at + CHUNK_BYTES)).replace(/^\ufeff/, ""));
    yield;
  }
  parser.end();
}

export function scanXml(xml: Buffer | undefined, handlers: XmlHandlers): void {
  if (xml) Array.from(scanXmlInSteps(xml, handlers));
}

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}
