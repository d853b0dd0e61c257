import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Logger } from "pino";
import { parseUnits, publicActions } from "viem";
import { deskSchema } from "../contract/deployment-file.ts";
import { stationKey } from "../contract/ids.ts";
import { Problem } from "../platform/problem.ts";
import { newSecret } from "../platform/secrets.ts";
import { writeJsonFile } from "../platform/write-json-file.ts";
import { type App, startApp } from "../server/app.ts";
import type { AppOptions } from "../server/options.ts";
import { requireDesk } from "../sessions/desk/checks.ts";
import { saveSettings } from "../stations/settings.ts";
import { findAdmission } from "../store/chain/admissions.ts";
import type { Station } from "../store/stations/stations.ts";
import { type DemoClock, startDemoClock } from "./demo-clock.ts";
import { demoRoutes } from "./demo-routes.ts";
import { type CreateDesk, DevChain, type DevDeployment } from "./dev-chain.ts";
import { devAccount } from "./dev-keys.ts";
import { type EmbeddedChain, startEmbeddedChain } from "./embedded-chain.ts";
import type { NetworkControls, NewStation } from "./network-controls.ts";

export interface LocalNetworkOptions {
  directory: string;
  /** Whether the chain is written to the directory, so that a later run can go on with it. */
  resumable: boolean;
  /** Zero for any free one. */
  port: number;
  logger: Logger;
  /** When a new chain begins, if not now. */
  beginsAtMs?: number;
  /** Gives a new network a desk. */
  createDesk?: CreateDesk;
  /** Settings of the backend that differ from the demo's. */
  app?: Partial<AppOptions>;
}

/** The embedded chain, the contract and the real backend, on one clock that can be moved. */
export interface LocalNetwork extends NetworkControls {
  /** Replaced by `restart`. */
  app: App;
  rpcUrl: string;
  deployment: DevDeployment;
  operatorToken: string;
  clock: DemoClock;
  chain: DevChain;
  /** Resolves if the chain's process ends. */
  chainExited: Promise<void>;
  /** Stops the backend, and starts it again on the same port and database. */
  restart(whileDown?: () => Promise<void>, changes?: Partial<AppOptions>): Promise<void>;
  close(): Promise<void>;
}

export async function startLocalNetwork(options: LocalNetworkOptions): Promise<LocalNetwork> {
  mkdirSync(options.directory, { recursive: true });
  const stateFile = options.resumable ? join(options.directory, "chain.json") : undefined;
  // Wallets are set up with the RPC URL, so it stays the same for as long as its port is free.
  const earlier = readSavedState(options.directory);
  const port = earlier?.rpcPort;
  const flags = !earlier && options.beginsAtMs ? ["--timestamp", String(Math.floor(options.beginsAtMs / 1000))] : [];
  const anvil = await startEmbeddedChain({ stateFile, port, flags }).catch((error: unknown) => {
    if (!port) throw error;
    return startEmbeddedChain({ stateFile });
  });
  try {
    return await assemble(options, anvil);
  } catch (error) {
    await anvil.stop();
    throw error;
  }
}

export function ocppUrl(network: LocalNetwork, stationId: string): string {
  return `${network.app.url.replace(/^http/, "ws")}/ocpp/${encodeURIComponent(stationId)}`;
}

async function assemble(options: LocalNetworkOptions, anvil: EmbeddedChain): Promise<LocalNetwork> {
  const { directory, port, logger } = options;
  const { rpcUrl } = anvil;
  const chain = new DevChain(rpcUrl);
  const lastBlock = await chain.control.extend(publicActions).getBlock();
  const earlier = readSavedState(directory);
  const wantedMs = earlier ? Date.now() + earlier.clockAheadMs : (options.beginsAtMs ?? Date.now());
  const startMs = Math.max(wantedMs, Number(lastBlock.timestamp) * 1000);
  const clock = await startDemoClock(chain.control, startMs);

  // The deployer's transactions always make the same addresses, so a lost chain gets the same contract again.
  const createDesk = !earlier || earlier.deployment.desk ? options.createDesk : undefined;
  const deployment = earlier && lastBlock.number > 0n ? earlier.deployment : await chain.deploy(createDesk);
  const operatorToken = earlier?.operatorToken ?? newSecret();
  function saveState(): void {
    if (!options.resumable) return;
    const clockAheadMs = clock.nowMs() - Date.now();
    const state: SavedState = { deployment, operatorToken, clockAheadMs, rpcPort: Number(new URL(rpcUrl).port) };
    writeJsonFile(join(directory, STATE_FILE), state, 0o600);
  }
  saveState();

  const appOptions: AppOptions = {
    rpcUrl,
    deployment,
    operatorToken,
    clock,
    logger,
    port,
    host: "127.0.0.1",
    oracle: devAccount("oracle"),
    databaseUrl: join(directory, "chargecoin.sqlite"),
    confirmations: 0,
    pollIntervalMs: 500,
    minRelayedClaim: 0n,
    publicRpcUrl: rpcUrl,
    extraRoutes: demoRoutes(() => network),
    ...options.app,
  };

  const network: LocalNetwork = {
    rpcUrl,
    deployment,
    operatorToken,
    clock,
    chain,
    app: await startApp(appOptions),
    chainExited: anvil.exited,
    advance: (seconds) =>
      clock
        .advance(seconds)
        .then(saveState)
        .then(() => network.app.catchUp()),
    addStation: (station) => addStation(network, station),
    give: async (to, amount) => {
      if (to === deployment.contract || to === deployment.desk?.address || BigInt(to) === 0n)
        throw new Problem("invalid", "invalidRequest", `${to} cannot be sent CHG.`);
      if (deployment.desk) await chain.stockTreasury(deployment.desk, amount);
      await chain.give(deployment.contract, to, amount);
    },
    giveStablecoin: async (to, units) => {
      const desk = requireDesk(network.app.services);
      if (BigInt(to) === 0n) throw new Problem("invalid", "invalidRequest", `${to} cannot be sent anything.`);
      const amount = parseUnits(String(units), desk.stablecoin.decimals);
      await chain.mint(desk, to, amount);
      return amount;
    },
    restart: async (whileDown, changes) => {
      await network.app.close();
      await whileDown?.();
      network.app = await startApp({ ...appOptions, ...changes, port: Number(new URL(network.app.url).port) });
    },
    close: () => network.app.close().finally(anvil.stop),
  };
  await network.app.catchUp();
  return network;
}

const STATE_FILE = "network.json";

/** What a later run needs beside the chain and the database. */
interface SavedState {
  deployment: DevDeployment;
  operatorToken: string;
  clockAheadMs: number;
  rpcPort: number;
}

function readSavedState(directory: string): SavedState | undefined {
  const file = join(directory, STATE_FILE);
  const revive = (key: string, value: unknown): unknown => (key === "desk" ? deskSchema.parse(value) : value);
  return existsSync(file) ? JSON.parse(readFileSync(file, "utf8"), revive) : undefined;
}

async function addStation({ app, chain, deployment }: LocalNetwork, station: NewStation): Promise<Station> {
  const { id, password, ratedPowerW, timeZone, tariff, name, owner = devAccount("stationOwner").address } = station;
  if (await findAdmission(app.services.store.db, stationKey(id))) {
    throw new Problem("conflict", "stationExists", `There is a station ${id} already.`);
  }
  const tariffId = typeof tariff === "number" ? tariff : await chain.createTariff(deployment.contract, tariff);
  await chain.admit(deployment.contract, { id, owner, ratedPowerW, tariffId });
  await app.catchUp();
  return saveSettings(app.services, id, { name, password, timeZone });
}
