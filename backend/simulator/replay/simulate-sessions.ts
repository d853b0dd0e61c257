import type { Session } from "../../domain/sessions/session.ts";
import type { LocalNetwork } from "../local-network.ts";
import { orderSession, type SessionScript, whenCharging, whenSettled } from "./simulate-session.ts";

/** How long a prepayment outlives its wave's longest session. */
const SPARE_SECONDS = 6 * 3600;

interface Wave<P extends SessionScript> {
  running: { script: P; id: string }[];
  endsAtMs: number;
}

/**
 * Runs sessions through signature, chain, OCPP socket and settlement, and moves the network's clock as it goes.
 * Each starts at its time, or as soon after as its connector is free. Those with the same start are a wave: they need
 * a connector each, and their stops are delivered together when the longest is over, so each prepayment must last
 * until then. `onStep` is called twice for each: when it charges and when it is settled. Resolves with the sessions.
 */
export async function simulateSessions<P extends SessionScript>(
  network: LocalNetwork,
  scripts: readonly P[],
  onStep?: () => void,
): Promise<Map<P, Session>> {
  const settled = new Map<P, Session>();
  const open: Wave<P>[] = [];

  async function begin(wave: P[]): Promise<Wave<P>> {
    const lifetimeSeconds = Math.max(...wave.map((script) => script.durationSeconds)) + SPARE_SECONDS;
    // A driver signs one order at a time, as a person would. Two open quotes could be given the same nonce.
    const lastOrders = new Map<string, Promise<unknown>>();
    const running = await Promise.all(
      wave.map(async (script) => {
        const turn = lastOrders.get(script.driver.address) ?? Promise.resolve();
        const ordered = turn.then(() => orderSession(network, script, lifetimeSeconds));
        lastOrders.set(script.driver.address, ordered);
        const id = await ordered;
        const endsAtMs = await whenCharging(network, script, id);
        onStep?.();
        return { script, id, endsAtMs };
      }),
    );
    return { running, endsAtMs: Math.max(...running.map(({ endsAtMs }) => endsAtMs)) };
  }

  async function finish({ running, endsAtMs }: Wave<P>): Promise<void> {
    await advanceTo(network, endsAtMs);
    await Promise.all([...new Set(running.map(({ script }) => script.charger))].map((charger) => charger.tick()));
    await Promise.all(
      running.map(async ({ script, id }) => {
        settled.set(script, await whenSettled(network, script, id));
        onStep?.();
      }),
    );
  }

  const inOrder = scripts.toSorted((a, b) => a.startMs - b.startMs);
  for (const [startMs, wave] of Map.groupBy(inOrder, (script) => script.startMs)) {
    const lastBlocking = open.findLastIndex((earlier) => earlier.endsAtMs <= startMs || blocks(earlier, wave));
    for (const earlier of open.splice(0, lastBlocking + 1)) await finish(earlier);
    await advanceTo(network, startMs);
    open.push(await begin(wave));
    open.sort((a, b) => a.endsAtMs - b.endsAtMs);
  }
  for (const wave of open) await finish(wave);
  return settled;
}

function blocks({ running }: Wave<SessionScript>, next: SessionScript[]): boolean {
  return running.some(({ script }) =>
    next.some(({ stationId, connectorId }) => stationId === script.stationId && connectorId === script.connectorId),
  );
}

export async function advanceTo(network: LocalNetwork, atMs: number): Promise<void> {
  const aheadMs = atMs - network.clock.nowMs();
  if (aheadMs > 0) await network.advance(Math.ceil(aheadMs / 1000));
}
