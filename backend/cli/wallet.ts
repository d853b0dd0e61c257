import { createInterface } from "node:readline/promises";
import type { Command } from "commander";
import type { PrivateKeyAccount } from "viem";
import { readTextFile } from "../platform/text-file.ts";

export interface KeyOptions {
  keyFile?: string;
}

/** There is no flag for the key itself: a command line shows in the process list and the shell's history. */
export function addKeyOption(command: Command): Command {
  return command.option("--key-file <file>", "a file with the private key (default: CHARGECOIN_KEY, or a prompt)");
}

export async function loadAccount({ keyFile }: KeyOptions): Promise<PrivateKeyAccount> {
  const { parsePrivateKey } = await import("./private-key.ts");
  if (keyFile !== undefined) {
    if (/^(0x)?[0-9a-f]{64}$/i.test(keyFile)) {
      throw new Error("--key-file takes a file's name, not the key, which your shell's history may now hold");
    }
    return parsePrivateKey(readTextFile(keyFile, "the key file"), "the key file");
  }
  if (process.env.CHARGECOIN_KEY) return parsePrivateKey(process.env.CHARGECOIN_KEY, "CHARGECOIN_KEY");
  if (process.stdin.isTTY) return parsePrivateKey(await askHidden("Private key (not shown): "), "the answer");
  throw new Error("no private key: pass --key-file FILE, set CHARGECOIN_KEY, or run this in a terminal to be asked");
}

/** With no output stream, the line editor echoes nothing. */
async function askHidden(question: string): Promise<string> {
  const editor = createInterface({ input: process.stdin, terminal: true, historySize: 0 });
  process.stderr.write(question);
  try {
    return await new Promise((resolve, reject) => {
      editor.once("line", resolve).once("close", () => reject(new Error("no private key was given")));
    });
  } finally {
    editor.close();
    process.stderr.write("\n");
  }
}
