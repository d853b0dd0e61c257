import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { destination, pino } from "pino";
import { parseAmount } from "../../billing/amount.ts";
import { readAccount } from "../../contract/account.ts";
import { writeDeploymentFile } from "../../contract/deployment-file.ts";
import { lockFile } from "../../runtime/file-lock.ts";
import { startLoop } from "../../runtime/loop.ts";
import { writeJsonFile } from "../../runtime/write-json-file.ts";
import { listSessions } from "../../store/sessions.ts";
import { devAccount, devKey } from "../dev-keys.ts";
import { type LocalNetwork, startLocalNetwork } from "../local-network.ts";
import { type Fleet, startFleet } from "./fleet.ts";
import { DEMO_STATIONS } from "./stations.ts";

/** A local network with its virtual chargers, kept in one folder. */
export interface Demo {
  network: LocalNetwork;
  fleet: Fleet;
  /** Whether an earlier run got as far as a charge. */
  isResumed: boolean;
  files: { driverKey: string; ownerKey: string; ready: string; log: string };
  /** Writes `demo.json`. From then on the clock belongs to whoever reads it. */
  announce(): void;
  close(): Promise<void>;
}

const DRIVER_FUNDS = parseAmount("1000");
const IDLE_BLOCK_INTERVAL_MS = 60_000;
/** Time for a demo that was killed a moment ago to be gone. */
const LOCK_WAIT_MS = 1000;

export async function startDemo(directory: string, port: number): Promise<Demo> {
  await using undo = new AsyncDisposableStack();
  undo.defer(claimFolder(directory));

  const files = {
    driverKey: join(directory, "driver.key"),
    ownerKey: join(directory, "owner.key"),
    ready: join(directory, "demo.json"),
    log: join(directory, "demo.log"),
  };
  const retract = (): void => rmSync(files.ready, { force: true });
  retract();

  const logger = pino(destination({ dest: files.log, sync: true }));
  const network = await startLocalNetwork({ directory, port, logger, resumable: true });
  undo.defer(network.close);
  const step = (): Promise<boolean> => network.clock.stamp().then(() => false);
  undo.defer(startLoop({ name: "the chain's clock", intervalMs: IDLE_BLOCK_INTERVAL_MS, logger, step }).stop);

  const { app, rpcUrl, deployment, operatorToken } = network;
  const earlier = await listSessions(app.services.store.db, { limit: 1, offset: 0, sort: "createdAt", order: "asc" });
  const fleet = startFleet(network, join(directory, "chargers"));
  undo.defer(fleet.close);
  for (const station of DEMO_STATIONS) await fleet.add(station);

  const isResumed = earlier.items.length > 0;
  const driver = devAccount("driver").address;
  const { balance } = await readAccount(app.services.client, deployment.contract, driver);
  if (!isResumed && balance === 0n) await network.give(driver, DRIVER_FUNDS);
  writeFileSync(files.driverKey, `${devKey("driver")}\n`, { mode: 0o600 });
  writeFileSync(files.ownerKey, `${devKey("stationOwner")}\n`, { mode: 0o600 });
  writeDeploymentFile(join(directory, "deployment.json"), { ...deployment });

  undo.defer(retract);
  const started = undo.move();
  return {
    ...{ network, fleet, isResumed, files },
    announce: () =>
      writeJsonFile(files.ready, { url: app.url, rpcUrl, contract: deployment.contract, operatorToken }, 0o600),
    close: () => started.disposeAsync(),
  };
}

function claimFolder(directory: string): () => void {
  let unlock: (() => void) | undefined;
  try {
    mkdirSync(directory, { recursive: true });
    unlock = lockFile(join(directory, "demo.lock"), LOCK_WAIT_MS);
  } catch (cause) {
    throw new Error(`--data: ${directory} is not a folder that can be written to`, { cause });
  }
  if (!unlock) throw new Error(`another demo is running in ${directory}. Stop it, or name another folder with --data`);
  return unlock;
}
