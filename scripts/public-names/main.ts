// Pins the new public names and fields. It never takes one away.
import { writeFileSync } from "node:fs";
import { findBreakingChanges } from "./breaking-changes.ts";
import { listFields } from "./list-fields.ts";
import { API_DOCUMENT, listNames } from "./list-names.ts";
import { FIELDS_FILE, formatFields, NAMES_FILE, readPinnedFields, readPinnedNames } from "./pinned.ts";

const [fields, pinnedFields] = [listFields(API_DOCUMENT), readPinnedFields()];
const breaking = [...findBreakingChanges(pinnedFields, fields)];
if (breaking.length > 0) throw new Error(`These changes would break clients:\n${breaking.join("\n")}`);
writeFileSync(FIELDS_FILE, formatFields(fields));

const pinned = new Set(readPinnedNames());
const names = listNames().filter((name) => !pinned.has(name));
writeFileSync(NAMES_FILE, `${[...pinned, ...names].sort().join("\n")}\n`);

const added = [...names, ...fields.keys().filter((key) => !pinnedFields.has(key))];
console.log(added.length > 0 ? added.join("\n") : "There is no new name.");
