import { parseXml, XmlElement, XmlError } from "@rgrove/parse-xml";
import { OcmfError } from "./error.ts";

/** A record as a file holds it, with the key that the file claims for it. */
export interface Entry {
  record: string;
  publicKey?: string;
}

/** Reads the `<values>` file of transparency software. No entity is expanded, and nothing is fetched. */
export function readTransparencyXml(text: string): Entry[] {
  const values = childrenNamed(parse(text), "value");
  return values.map((value, index) => {
    const [data] = childrenNamed(value, "signedData");
    if (!data) throw new OcmfError(`Value ${index + 1} has no <signedData>.`);
    if ((data.attributes.format ?? "OCMF").trim().toUpperCase() !== "OCMF") {
      throw new OcmfError(`Value ${index + 1} is signed in another format than OCMF.`);
    }
    return { record: data.text, publicKey: childrenNamed(value, "publicKey")[0]?.text.trim() || undefined };
  });
}

function parse(text: string): XmlElement | null {
  try {
    return parseXml(text).root;
  } catch (error) {
    if (error instanceof XmlError) throw new OcmfError(`The XML is malformed at line ${error.line}.`);
    if (error instanceof RangeError) throw new OcmfError("The XML is nested too deeply.");
    throw error;
  }
}

/** In any namespace. */
function childrenNamed(parent: XmlElement | null, name: string): XmlElement[] {
  const elements = parent?.children.filter((child) => child instanceof XmlElement) ?? [];
  return elements.filter((element) => element.name.split(":").at(-1) === name);
}
