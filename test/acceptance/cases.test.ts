import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { launchDemo } from "../support/processes.ts";
import { ScriptedCharger } from "./charger.ts";
import { playCase } from "./play-case.ts";
import { twinOf, WITHOUT_TWIN } from "./twins.ts";

const FOLDER = join(import.meta.dirname, "cases");
const demo = await launchDemo("acceptance");

for (const file of readdirSync(FOLDER)) {
  describe(file, () => {
    for (const entry of JSON.parse(readFileSync(join(FOLDER, file), "utf8"))) {
      test(`${entry.name}: ${entry.about}`, () =>
        playCase(demo, entry, new ScriptedCharger(demo.url, entry.name, entry)));
      if (entry.name in WITHOUT_TWIN) continue;
      test(`${entry.name}, in the other version`, () => playCase(demo, entry, twinOf(demo.url, entry)));
    }
  });
}
