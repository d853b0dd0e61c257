import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Logger } from "pino";
import { type Address, publicActions } from "viem";
import { type App, type AppOptions, startApp } from "../app.ts";
import type { Tariff } from "../billing/tariff.ts";
import { stationKey } from "../contract/ids.ts";
import { Problem } from "../runtime/problem.ts";
import { newSecret } from "../runtime/secrets.ts";
import { saveSettings } from "../stations/settings.ts";
import { findAdmission } from "../store/admissions.ts";
import type { Station } from "../store/stations.ts";
import { type DemoClock, startDemoClock } from "./demo-clock.ts";
import { demoRoutes } from "./demo-routes.ts";
import { DevChain, type DevDeployment } from "./dev-chain.ts";
import { devAccount } from "./dev-keys.ts";
import { type EmbeddedChain, startEmbeddedChain } from "./embedded-chain.ts";

export interface LocalNetworkOptions {
  directory: string;
  /** Whether the chain is written to the directory, so that a later run can go on with it. */
  resumable: boolean;
  /** Zero for any free one. */
  port: number;
  logger: Logger;
  /** Settings of the backend that differ from the demo's. */
  app?: Partial<AppOptions>;
}

export interface NewStation {
  id: string;
  password: string;
  ratedPowerW: number;
  timeZone: string;
  /** A new tariff, or the id of one that exists. */
  tariff: Tariff | number;
  name?: string;
  /** The demo's station owner by default. */
  owner?: Address;
}

/** The embedded chain, the contract and the real backend, on one clock that can be moved. */
export interface LocalNetwork {
  /** Replaced by `restart`. */
  app: App;
  rpcUrl: string;
  deployment: DevDeployment;
  operatorToken: string;
  clock: DemoClock;
  chain: DevChain;
  /** Resolves if the chain's process ends. */
  chainExited: Promise<void>;
  /** Moves both clocks, and runs what falls due. */
  advance(seconds: number): Promise<void>;
  /** Resolves once its charger may connect. */
  addStation(station: NewStation): Promise<Station>;
  give(to: Address, amount: bigint): Promise<void>;
  /** Stops the backend, and starts it again on the same port and database. */
  restart(whileDown?: () => Promise<void>): Promise<void>;
  close(): Promise<void>;
}

export async function startLocalNetwork(options: LocalNetworkOptions): Promise<LocalNetwork> {
  mkdirSync(options.directory, { recursive: true });
  const stateFile = options.resumable ? join(options.directory, "chain.json") : undefined;
  const anvil = await startEmbeddedChain({ stateFile });
  try {
    return await assemble(options, anvil);
  } catch (error) {
    await anvil.stop();
    throw error;
  }
}

async function assemble(options: LocalNetworkOptions, anvil: EmbeddedChain): Promise<LocalNetwork> {
  const { directory, port, logger } = options;
  const { rpcUrl } = anvil;
  const chain = new DevChain(rpcUrl);
  const lastBlock = await chain.control.extend(publicActions).getBlock();
  const clock = await startDemoClock(chain.control, Math.max(Date.now(), Number(lastBlock.timestamp) * 1000));
  const { deployment, operatorToken } = await deployOnce(
    chain,
    join(directory, "network.json"),
    lastBlock.number === 0n,
  );

  const appOptions: AppOptions = {
    ...{ rpcUrl, deployment, operatorToken, clock, logger, port },
    host: "127.0.0.1",
    oracle: devAccount("oracle"),
    databaseFile: join(directory, "chargecoin.sqlite"),
    confirmations: 0,
    pollIntervalMs: 500,
    minRelayedClaim: 0n,
    publicRpcUrl: rpcUrl,
    extraRoutes: demoRoutes(() => network),
    ...options.app,
  };

  const network: LocalNetwork = {
    ...{ rpcUrl, deployment, operatorToken, clock, chain },
    app: await startApp(appOptions),
    chainExited: anvil.exited,
    advance: (seconds) => clock.advance(seconds).then(() => network.app.catchUp()),
    addStation: (station) => addStation(network, station),
    give: async (to, amount) => {
      if (to === deployment.contract || BigInt(to) === 0n)
        throw new Problem("invalid", "invalidRequest", `${to} cannot be sent CHG.`);
      await chain.give(deployment.contract, to, amount);
    },
    restart: async (whileDown) => {
      await network.app.close();
      await whileDown?.();
      network.app = await startApp({ ...appOptions, port: Number(new URL(network.app.url).port) });
    },
    close: () => network.app.close().finally(anvil.stop),
  };
  await network.app.catchUp();
  return network;
}

interface Kept {
  deployment: DevDeployment;
  operatorToken: string;
}

/** The deployer's first transaction always makes the same address, so a chain that was lost is deployed to alike. */
async function deployOnce(chain: DevChain, file: string, isNewChain: boolean): Promise<Kept> {
  const earlier: Kept | undefined = existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : undefined;
  if (earlier && !isNewChain) return earlier;
  const kept = { deployment: await chain.deploy(), operatorToken: earlier?.operatorToken ?? newSecret() };
  writeFileSync(file, JSON.stringify(kept), { mode: 0o600 });
  return kept;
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
