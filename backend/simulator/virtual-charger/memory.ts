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
export type Memory = ReturnType<typeof openMemory>;

export function openMemory(file: string) {
  const connectors: Record<number, SavedConnector> & { profiles?: Profile[] } = existsSync(file)
    ? JSON.parse(readFileSync(file, "utf8"))
    : {};
  return {
    read: (connectorId: number): SavedConnector | undefined => connectors[connectorId],
    write: (connectorId: number, saved: SavedConnector) => {
      connectors[connectorId] = saved;
      writeJsonFile(file, connectors);
    },
    readProfiles: () => connectors.profiles ?? [],
    writeProfiles: (profiles: Profile[]) => writeJsonFile(file, Object.assign(connectors, { profiles })),
  };
}
