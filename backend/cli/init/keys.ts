import { chmodSync, existsSync } from "node:fs";
import { join } from "node:path";
import type { PrivateKeyAccount } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { readTextFile } from "../../platform/text-file.ts";
import { writeWholeFile } from "../../platform/write-json-file.ts";
import { parsePrivateKey } from "../private-key.ts";

export interface Key {
  file: string;
  account: PrivateKeyAccount;
  /** Puts a new key on disk. Either way, only its owner can read the file from then on. */
  save(): void;
}

/**
 * The key in the folder under this name, or else a new one.
 * @param isInUse Whether an earlier run has sent transactions. A new key could not take the place of that run's.
 */
export function findOrMakeKey(folder: string, name: string, isInUse: boolean): Key {
  const file = join(folder, `${name}.key`);
  if (existsSync(file)) {
    const account = parsePrivateKey(readTextFile(file, file), file);
    return { file, account, save: () => chmodSync(file, 0o600) };
  }
  if (isInUse)
    throw new Error(`${file} is missing. Put it back and repeat the first run's options, to finish that run`);
  const key = generatePrivateKey();
  return { file, account: privateKeyToAccount(key), save: () => writeWholeFile(file, `${key}\n`, 0o600) };
}
