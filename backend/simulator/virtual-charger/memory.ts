import { existsSync, readFileSync } from "node:fs";
import type { Profile } from "../../domain/power/profile.ts";
import { writeJsonFile } from "../../platform/write-json-file.ts";
import type { Reading } from "./charge.ts";
import type { Transaction } from "./dialect.ts";

/** A connector's last reading, with its transaction until the stop has been acknowledged. */
interface SavedConnector {
  reading: Reading;
  transaction?: Omit<Transaction, "onLimit">;
}

/** What a charger still knows after a power cut. */
export interface Memory {
  read(connectorId: number): SavedConnector | undefined;
  write(connectorId: number, saved: SavedConnector): void;
  readProfiles(): Profile[];
  writeProfiles(profiles: Profile[]): void;
}

export function openMemory(file: string): Memory {
  const connectors: Record<number, SavedConnector> & { profiles?: Profile[] } = existsSync(file)
    ? JSON.parse(readFileSync(file, "utf8"))
    : {};
  return {
    read: (connectorId) => connectors[connectorId],
    write: (connectorId, saved) => {
      connectors[connectorId] = saved;
      writeJsonFile(file, connectors);
    },
    readProfiles: () => connectors.profiles ?? [],
    writeProfiles: (profiles) => writeJsonFile(file, Object.assign(connectors, { profiles })),
  };
}
