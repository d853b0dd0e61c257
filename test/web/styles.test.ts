import assert from "node:assert/strict";
import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

const WEB = join(import.meta.dirname, "../../web");

test("no two style sheets define one class, as a page's styles outlast the page", () => {
  const homes = new Map();
  for (const file of globSync("**/*.css", { cwd: WEB, exclude: ["dist*"] })) {
    for (const [, name] of readFileSync(join(WEB, file), "utf8").matchAll(/^(\.[\w-]+) \{/gm)) {
      assert.equal(homes.get(name) ?? file, file, `${name} is defined twice`);
      homes.set(name, file);
    }
  }
  assert.ok(homes.has(".card"));
});
