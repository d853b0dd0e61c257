#!/usr/bin/env node
// Gives forge the compiler from npm, so that it downloads none.
import { text } from "node:stream/consumers";
import solc from "solc";

if (process.argv.includes("--version")) {
  console.log(`Version: ${solc.version().replace(".Emscripten.clang", "")}`);
} else {
  console.log(solc.compile(await text(process.stdin)));
}
