#!/usr/bin/env node
// The installed command. Under a Node older than 24 it hands over to the one that came with the package.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** @returns {string | undefined} */
function bundledNode() {
  try {
    const folder = dirname(createRequire(import.meta.url).resolve("node/package.json"));
    return [join(folder, "bin/node.exe"), join(folder, "bin/node")].find((file) => existsSync(file));
  } catch {
    return undefined;
  }
}

/** @param {string} node */
function handOver(node) {
  const args = ["--", fileURLToPath(import.meta.url), ...process.argv.slice(2)];
  const child = spawn(node, args, { stdio: ["inherit", "inherit", "inherit", "ipc"] });
  const signals = /** @type {const} */ (["SIGINT", "SIGTERM", "SIGHUP"]);
  for (const signal of signals) process.on(signal, () => child.kill(signal));
  child.on("exit", (code, signal) => {
    for (const each of signals) process.removeAllListeners(each);
    if (signal) process.kill(process.pid, signal);
    else process.exitCode = code ?? 1;
  });
}

if (Number.parseInt(process.versions.node, 10) >= 24) {
  // The channel of a handover closes when the process that made it is killed.
  process.once("disconnect", () => process.kill(process.pid, "SIGTERM")).channel?.unref();
  await import(new URL("../dist/cli/main.js", import.meta.url).href);
} else {
  const node = bundledNode();
  if (node) handOver(node);
  else {
    console.error(
      `chargecoin: this is Node ${process.versions.node}. Use Node 24, or install again with optional dependencies and install scripts allowed.`,
    );
    process.exitCode = 1;
  }
}
