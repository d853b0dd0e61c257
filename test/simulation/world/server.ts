import { rmSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { pino } from "pino";
import { encodeFunctionData, parseEther } from "viem";
import { createChainClient } from "../../../backend/chain/client.ts";
import { chargeCoinAbi as abi } from "../../../backend/contract/abi.generated.ts";
import { waitForSuccess } from "../../../backend/contract/transact.ts";
import { MINUTE_MS } from "../../../backend/domain/time/units.ts";
import { backUp, restore } from "../../../backend/server/backup.ts";
import { ocppUrl, startLocalNetwork } from "../../../backend/simulator/local-network.ts";
import { findPendingAttempts } from "../../../backend/store/chain/transactions.ts";
import { openPostgres, openSqlite } from "./database.ts";

/** The real backend, store and contract, on a clock that stands still between the world's steps. */
export async function startServer(world, directory, isOnPostgres) {
  let activity = 0;
  const database = await (isOnPostgres ? openPostgres : openSqlite)(directory, () => activity++);
  const databaseUrl = database.url;
  const errors = [];
  const network = await startLocalNetwork({
    directory,
    resumable: false,
    port: 0,
    beginsAtMs: world.nowMs - 10 * MINUTE_MS,
    logger: pino({ level: "error" }, { write: (line) => errors.push(JSON.parse(line)) }),
    app: {
      databaseUrl,
      clock: { nowMs: () => world.nowMs + world.clockErrorMs, monotonicMs: () => world.nowMs },
      // The world runs the loops, so that no result depends on the machine's speed.
      pollIntervalMs: Infinity,
      tickIntervalMs: Infinity,
      maxAbandonedStarts: 1_000_000,
      relayer: { batchWaitMs: 5 * MINUTE_MS },
    },
  });
  const { control } = network.chain;
  const { contract } = network.deployment;
  const chain = createChainClient(network.rpcUrl);
  // Every block of a step then has the step's time.
  await control.setBlockTimestampInterval({ interval: 0 });
  let outage;

  async function prepare() {
    // One transaction then carries all the orders of a minute.
    network.app.services.wakeRelayer = () => {};
    await database.prepare(network.app.services.store);
  }

  /** Resolves when the server and the chargers have nothing more to say to each other. */
  async function quiet() {
    for (let calmRounds = 0; calmRounds < 2; ) {
      const before = activity;
      for (const charger of world.chargers) if (charger.idle()) await charger.idle();
      if (server.isUp) await database.idle(network.app.services.store);
      for (let turn = 0; turn < 3; turn++) await nextTurn();
      calmRounds = activity === before ? calmRounds + 1 : 0;
    }
  }

  const server = {
    network,
    chain,
    errors,
    isUp: true,
    isDiskFull: false,
    operator: { url: network.app.url, token: network.operatorToken },
    ocppUrl: (id) => ocppUrl(network, id),
    noteActivity: () => activity++,
    quiet,

    /** Lets the members act one after the other, each once all that the one before has caused is over. */
    async inTurn(members, act) {
      const results = [];
      for (const member of members) {
        const before = activity;
        results.push(await act(member));
        if (activity !== before) await quiet();
      }
      return results;
    },

    /** Moves the demo's clock, and so the chain's, to the world's time. */
    async moveClock(toMs) {
      await network.clock.advance((toMs + 1 - network.clock.nowMs()) / 1000);
      world.nowMs = toMs;
    },

    /** Runs all that has fallen due. */
    async catchUp() {
      // Otherwise a charger's answer to one part would race the next, and a seed could have two stories.
      await (server.isUp ? network.app.catchUp(quiet) : quiet());
    },

    /** Sends the outbox to the chain, and reads what came of it. */
    async relay() {
      if (!server.isUp) return;
      const { loops, store } = network.app.services;
      do await loops.relayer.run();
      while (!loops.relayer.failure() && (await findPendingAttempts(store.db)).length > 0);
      await server.catchUp();
    },

    /** Calls the contract from any address. */
    async send(from, functionName, ...args) {
      const data = encodeFunctionData({ abi, functionName, args });
      return waitForSuccess(
        chain,
        await control.sendUnsignedTransaction({ from, to: contract, data, gas: 1_000_000n }),
      );
    },
    read: (functionName, ...args) => chain.readContract({ address: contract, abi, functionName, args }),
    setEther: (address, amount) => control.setBalance({ address, value: parseEther(String(amount)) }),

    async stop() {
      const [stopped, resumed] = [Promise.withResolvers(), Promise.withResolvers()];
      server.isUp = false;
      await Promise.all(world.chargers.map((charger) => charger.disconnect()));
      const restarted = network.restart(() => {
        stopped.resolve();
        return resumed.promise;
      });
      outage = { resume: resumed.resolve, restarted };
      await Promise.race([stopped.promise, restarted]);
    },

    async start() {
      outage.resume();
      await outage.restarted;
      await prepare();
      server.isUp = true;
      await server.relay();
    },

    async setDiskFull(isFull) {
      server.isDiskFull = isFull;
      await database.setFull(network.app.services.store, isFull);
    },

    /** Gives the function that puts the backup in the database's place, while the server is down. */
    async backUp() {
      const file = join(directory, "backup.sqlite");
      await backUp(databaseUrl, file);
      return async () => {
        await database.erase();
        await restore(file, databaseUrl);
        rmSync(file);
      };
    },

    async close() {
      if (!server.isUp) await server.start();
      await Promise.all(world.chargers.map((charger) => charger.disconnect()));
      await network.close();
      await database.close();
    },
  };
  await prepare();
  return server;
}
