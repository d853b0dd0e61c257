import { setTimeout as sleep } from "node:timers/promises";
import { seededRandom } from "./random.ts";

const SEND = "eth_sendRawTransaction";

/**
 * Each fault resolves with whether it struck: one that finds no message, request or transaction to hit is tried again.
 * They overlap freely.
 */
const ON_ANY_NETWORK = {
  "kill -9 at a random moment": ({ servers }, random) => random.pick(servers).kill(random.between(0, 1500)),
  "kill -9 on acknowledging a message": ({ traps }) => traps.set("answer", (server) => server.kill(0)),
  "kill -9 on sending a transaction": ({ traps }, random) =>
    traps.set("request", (server, method) => method === SEND && server.kill(0) && random.pick(["error", "loseReply"])),
  "charger offline": ({ lines }, random) => random.pick(lines).drop(random.between(0, 5000)),
  "acknowledgement lost": ({ traps }) => traps.set("answer", () => "lose"),
  "messages repeated": ({ lines }, random) => random.pick(lines).repeat(random.between(1, 12)),
  "RPC errors": ({ traps }, random) => traps.set("request", () => "error", random.between(2, 25)),
  "RPC stall": ({ traps }) => traps.set("request", () => "stall"),
  "RPC reply to a transaction lost": ({ traps }) =>
    traps.set("request", (_, method) => method === SEND && "loseReply", 2),
  "transaction dropped": ({ chain }) => chain.dropWaiting(),
  "reorg that keeps its transactions": ({ chain }, random) => chain.reorganise(random.between(1, 20), true),
  "reorg that loses its transactions": ({ chain }, random) => chain.reorganise(random.between(1, 20), false),
};

const ON_SEVERAL_NODES = {
  "relaying node lost": ({ traps }, random) =>
    traps.set("request", (server, method) => method === SEND && server.kill(random.between(8000, 12_000)) && "error"),
  "Redis restarted": ({ redis }, random) => interrupt(redis, "SIGKILL", random.between(0, 3000)),
  "PostgreSQL restarted": ({ postgres }, random) => interrupt(postgres, "SIGINT", random.between(0, 2000)),
  "PostgreSQL crashed": ({ postgres }, random) => interrupt(postgres, "SIGQUIT", random.between(0, 2000)),
};

const interrupted = new Set();

async function interrupt(server, signal, forMs) {
  if (interrupted.has(server)) return false;
  interrupted.add(server);
  await server.stop(signal);
  await sleep(forMs);
  await server.start();
  return interrupted.delete(server);
}

export function faultKinds(nodes) {
  return { ...ON_ANY_NETWORK, ...(nodes > 1 && ON_SEVERAL_NODES) };
}

/** Lies in wait for servers' RPC requests and their answers to chargers. A trap springs by returning something. */
function layTraps(servers, lines) {
  const laid = new Set();
  function spring(on, ...details) {
    for (const trap of laid) {
      const outcome = trap.on === on && trap.act(...details);
      if (!outcome) continue;
      if (++trap.hits === trap.times) trap.lift();
      return outcome;
    }
  }
  for (const line of lines) line.onAcknowledged = (server) => spring("answer", server) === "lose";
  for (const server of servers) {
    for (const endpoint of server.endpoints) endpoint.fault = ({ method }) => spring("request", server, method);
  }
  return {
    set: (on, act, times = 1) =>
      new Promise((resolve) => {
        const trap = { on, act, times, hits: 0, lift: () => laid.delete(trap) && resolve(trap.hits > 0) };
        laid.add(trap);
        setTimeout(trap.lift, 3000).unref();
      }),
  };
}

/** Spreads `count` faults over the run by its `progress`, from 0 to 1, and tallies those that have struck. */
export async function injectFaults({ seed, count, progress, isOver, tally, log }, parts) {
  const kinds = faultKinds(parts.servers.length);
  const targets = { ...parts, traps: layTraps(parts.servers, parts.lines) };

  async function inject(kind, index) {
    const random = seededRandom(seed, `fault ${index}`);
    await sleep(random.between(0, 3000));
    while (!isOver()) {
      if (await kinds[kind](targets, random)) {
        log(`fault: ${kind}`);
        return tally(kind);
      }
      await sleep(100);
    }
  }

  const underWay = [];
  for (const [index, kind] of seededRandom(seed, "faults").deal(Object.keys(kinds), count).entries()) {
    while (progress() < index / count && !isOver()) await sleep(50);
    underWay.push(inject(kind, index));
  }
  await Promise.all(underWay);
}
