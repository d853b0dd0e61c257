// Adds the new public names to the pinned list. It never takes one away.
import { writeFileSync } from "node:fs";
import { listNames } from "./list-names.ts";
import { PINNED_FILE, readPinned } from "./pinned.ts";

const pinned = new Set(readPinned());
const added = listNames().filter((name) => !pinned.has(name));
writeFileSync(PINNED_FILE, `${[...pinned, ...added].sort().join("\n")}\n`);
console.log(added.length > 0 ? added.join("\n") : "There is no new name.");
