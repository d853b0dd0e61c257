import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Fields } from "./list-fields.ts";

export const NAMES_FILE = join(import.meta.dirname, "../../test/compatibility/public-names.txt");
export const FIELDS_FILE = join(import.meta.dirname, "../../test/compatibility/public-names.fields.txt");

export function readPinnedNames(): string[] {
  return readFileSync(NAMES_FILE, "utf8").split(/\r?\n/).filter(Boolean);
}

/** Writes each shape once: first the places that have it, and then its fields, indented. */
export function formatFields(fields: Fields): string {
  const shapes = new Map<string, string>();
  for (const [key, { isOptional, types }] of [...fields].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const place = /^\S+ \S+ [\w:]+(\.items\[\])?/.exec(key)?.[0] ?? key;
    const line = `  ${key.slice(place.length) || "."}${isOptional ? "?" : ""} ${types.join(" | ")}\n`;
    shapes.set(place, (shapes.get(place) ?? "") + line);
  }
  const blocks = Map.groupBy(shapes.keys(), (place) => shapes.get(place));
  return [...blocks].map(([shape, places]) => `${places.join("\n")}\n${shape}`).join("\n");
}

export function readPinnedFields(): Fields {
  const fields: Fields = new Map();
  for (const block of readFileSync(FIELDS_FILE, "utf8").replaceAll("\r", "").split("\n\n")) {
    for (const place of block.match(/^\S.*/gm) ?? []) {
      for (const [, name, mark, types = ""] of block.matchAll(/^ {2}(\S+?)(\?)? (.+)/gm))
        fields.set(name === "." ? place : place + name, { isOptional: mark === "?", types: types.split(" | ") });
    }
  }
  return fields;
}
