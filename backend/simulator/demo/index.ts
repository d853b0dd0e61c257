import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { destination, pino } from "pino";
import { writeDeploymentFile } from "../../contract/deployment-file.ts";
import { DEFAULT_LIMITS } from "../../domain/access/caller-limits.ts";
import { DAY_MS } from "../../domain/time/units.ts";
import { lockFile } from "../../platform/file-lock.ts";
import { startLoop } from "../../platform/loop.ts";
import { writeJsonFile } from "../../platform/write-json-file.ts";
import { listSessions } from "../../store/sessions/sessions.ts";
import { demoRoutes } from "../demo-routes.ts";
import { devAccount, devKey } from "../dev-keys.ts";
import { type LocalNetwork, startLocalNetwork } from "../local-network.ts";
import { createPlayDesk } from "../play-desk.ts";
import { advanceTo } from "../replay/simulate-sessions.ts";
import { type Fleet, startFleet } from "./fleet.ts";
import { HISTORY_DAYS } from "./history-plan.ts";
import { fundDemoDriver, setUpPersonas } from "./personas.ts";
import { DEMO_STATIONS } from "./stations.ts";
import { startVisitorCars, type VisitorCars } from "./visitor-cars.ts";
import { visitorRoutes } from "./visitor-routes.ts";

/** A local network with its virtual chargers, kept in one folder. */
export type Demo = Awaited<ReturnType<typeof startDemo>>;

const IDLE_BLOCK_INTERVAL_MS = 60_000;
/** Time for a demo that was just killed to exit. */
const LOCK_WAIT_MS = 1000;

/** @param options.history Whether a new demo begins some weeks in the past, to leave room for a generated history. */
export async function startDemo(directory: string, port: number, { history = false } = {}) {
  await using undo = new AsyncDisposableStack();
  undo.defer(lockFolder(directory));

  const files = {
    driverKey: join(directory, "driver.key"),
    ownerKey: join(directory, "owner.key"),
    ready: join(directory, "demo.json"),
    log: join(directory, "demo.log"),
  };
  const removeReadyFile = (): void => rmSync(files.ready, { force: true });
  removeReadyFile();

  const logger = pino(destination({ dest: files.log, sync: true }));
  const generatedUntilMs = loadHistoryEnd(join(directory, "history.json"), history);
  const ready = Promise.withResolvers<{ fleet: Fleet; cars: VisitorCars }>();
  const network: LocalNetwork = await startLocalNetwork({
    directory,
    port,
    logger,
    resumable: true,
    createDesk: createPlayDesk,
    beginsAtMs: generatedUntilMs && generatedUntilMs - HISTORY_DAYS * DAY_MS,
    app: {
      portal: { isDemo: true, generatedUntilMs },
      operators: [devAccount("registrar").address],
      extraRoutes: [...demoRoutes(() => network), ...visitorRoutes(ready.promise)],
    },
  });
  undo.defer(network.close);
  const step = (): Promise<boolean> => network.clock.stamp().then(() => false);
  undo.defer(startLoop({ name: "the chain's clock", intervalMs: IDLE_BLOCK_INTERVAL_MS, logger, step }).stop);

  const { app, rpcUrl, deployment, operatorToken } = network;
  const earlier = await listSessions(app.services.store.db, { limit: 1, offset: 0, sort: "createdAt", order: "asc" });
  const fleet = startFleet(network, join(directory, "chargers"));
  undo.defer(fleet.close);
  for (const station of DEMO_STATIONS) await fleet.add(station);
  await fleet.restore();
  const cars = startVisitorCars(network, fleet);
  undo.defer(cars.stop);
  ready.resolve({ fleet, cars });

  const isResumed = earlier.items.length > 0;
  // With a desk, the driver of the first charge comes with the stablecoin alone.
  if (!isResumed && !deployment.desk) await fundDemoDriver(network);
  writeFileSync(files.driverKey, `${devKey("driver")}\n`, { mode: 0o600 });
  writeFileSync(files.ownerKey, `${devKey("stationOwner")}\n`, { mode: 0o600 });
  writeDeploymentFile(join(directory, "deployment.json"), { ...deployment });

  undo.defer(removeReadyFile);
  const started = undo.move();
  return {
    network,
    fleet,
    /** Whether an earlier run got as far as a charge. */
    isResumed,
    files,
    /** Set while the clock is in the past, which `simulateHistory` fills up to this time. */
    historyDueUntilMs: network.clock.nowMs() < (generatedUntilMs ?? 0) ? generatedUntilMs : undefined,
    /** Moves the clock to the present, and writes `demo.json`. From then on only visitors and API callers move it. */
    async open() {
      await advanceTo(network, Date.now());
      await setUpPersonas(network);
      // The history was generated through the API, at full speed.
      app.services.limits = DEFAULT_LIMITS;
      writeJsonFile(files.ready, { url: app.url, rpcUrl, contract: deployment.contract, operatorToken }, 0o600);
    },
    close: () => started.disposeAsync(),
  };
}

/** The first run decides whether there is a history, which then ends at the time of that run. */
function loadHistoryEnd(file: string, isWanted: boolean): number | undefined {
  if (!existsSync(file)) writeJsonFile(file, isWanted ? { untilMs: Date.now() } : {});
  return JSON.parse(readFileSync(file, "utf8")).untilMs;
}

function lockFolder(directory: string): () => void {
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
