import type { Session } from "../../domain/sessions/session.ts";
import type { LocalNetwork } from "../local-network.ts";
import { orderSession, type Play, whenCharging, whenSettled } from "./play-session.ts";

/** How long a prepayment outlives its wave's longest session. */
const SPARE_SECONDS = 6 * 3600;

interface Wave<P extends Play> {
  running: { play: P; id: string }[];
  endsAtMs: number;
}

/**
 * Plays sessions through signature, chain, OCPP socket and settlement, and moves the network's clock as it goes.
 * Each starts at its time, or as soon after as its connector is free. Those with the same start are a wave: they need
 * a connector each, and their stops are delivered together when the longest is over, so each prepayment must last
 * until then. `onStep` is called twice a play, as it charges and as it is settled. Resolves with each play's session.
 */
export async function playSessions<P extends Play>(
  network: LocalNetwork,
  plays: readonly P[],
  onStep?: () => void,
): Promise<Map<P, Session>> {
  const settled = new Map<P, Session>();
  const open: Wave<P>[] = [];

  async function begin(wave: P[]): Promise<Wave<P>> {
    const lifetimeSeconds = Math.max(...wave.map((play) => play.durationSeconds)) + SPARE_SECONDS;
    // A driver signs one order at a time, as a person would. Two open quotes could be given the same nonce.
    const lastOrders = new Map<string, Promise<unknown>>();
    const running = await Promise.all(
      wave.map(async (play) => {
        const turn = lastOrders.get(play.driver.address) ?? Promise.resolve();
        const ordered = turn.then(() => orderSession(network, play, lifetimeSeconds));
        lastOrders.set(play.driver.address, ordered);
        const id = await ordered;
        const endsAtMs = await whenCharging(network, play, id);
        onStep?.();
        return { play, id, endsAtMs };
      }),
    );
    return { running, endsAtMs: Math.max(...running.map(({ endsAtMs }) => endsAtMs)) };
  }

  async function finish({ running, endsAtMs }: Wave<P>): Promise<void> {
    await advanceTo(network, endsAtMs);
    await Promise.all([...new Set(running.map(({ play }) => play.charger))].map((charger) => charger.tick()));
    await Promise.all(
      running.map(async ({ play, id }) => {
        settled.set(play, await whenSettled(network, play, id));
        onStep?.();
      }),
    );
  }

  const inOrder = plays.toSorted((a, b) => a.startMs - b.startMs);
  for (const [startMs, wave] of Map.groupBy(inOrder, (play) => play.startMs)) {
    const lastInTheWay = open.findLastIndex((earlier) => earlier.endsAtMs <= startMs || blocks(earlier, wave));
    for (const earlier of open.splice(0, lastInTheWay + 1)) await finish(earlier);
    await advanceTo(network, startMs);
    open.push(await begin(wave));
    open.sort((a, b) => a.endsAtMs - b.endsAtMs);
  }
  for (const wave of open) await finish(wave);
  return settled;
}

function blocks({ running }: Wave<Play>, next: Play[]): boolean {
  return running.some(({ play }) =>
    next.some(({ stationId, connectorId }) => stationId === play.stationId && connectorId === play.connectorId),
  );
}

export async function advanceTo(network: LocalNetwork, atMs: number): Promise<void> {
  const aheadMs = atMs - network.clock.nowMs();
  if (aheadMs > 0) await network.advance(Math.ceil(aheadMs / 1000));
}
