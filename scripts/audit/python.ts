import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { requireSuccess, run } from "./programs.ts";

const IS_WINDOWS = process.platform === "win32";

/** Installs a tool into a venv of its own, unless it is there, and returns that venv's Python. */
export async function installPythonTool(name: string, requirementsFile: string): Promise<string> {
  const venv = `.venv/${name.toLowerCase()}`;
  const python = IS_WINDOWS ? `${venv}/Scripts/python` : `${venv}/bin/python`;
  // A copy of the requirements, written once they are all installed.
  const installedFile = `${venv}/installed.txt`;
  const requirements = readFileSync(requirementsFile, "utf8");
  if (existsSync(python) && existsSync(installedFile) && readFileSync(installedFile, "utf8") === requirements) {
    return python;
  }

  const log = name.toLowerCase();
  const created = await run(`${log}-venv`, [IS_WINDOWS ? "python" : "python3", "-m", "venv", "--clear", venv]);
  if (!created.succeeded) {
    throw new Error(`The audit needs Python 3.11 or later with venv (on Debian: python3-venv).\n${created.output}`);
  }
  requireSuccess(await run(`${log}-pip`, [python, "-m", "pip", "install", "--no-compile", "-r", requirementsFile]));
  writeFileSync(installedFile, requirements);
  return python;
}
