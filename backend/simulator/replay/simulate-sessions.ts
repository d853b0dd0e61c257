import { REGISTER_ROUNDING_WH } from "../../domain/metering/tolerances.ts";
import { type Session, type SessionStatus, sessionKeyOf } from "../../domain/sessions/session.ts";
import type { Signer } from "../../sdk/client.ts";
import { startSession } from "../../sdk/start-session.ts";
import { findSession } from "../../store/sessions/sessions.ts";
import type { LocalNetwork } from "../local-network.ts";
import type { RecordedSession } from "../virtual-charger/charge.ts";
import type { VirtualCharger } from "../virtual-charger/index.ts";

/** How long a prepayment outlives its wave's longest session. */
const SPARE_SECONDS = 6 * 3600;

/** A session to simulate: who charges what, where and when. */
export interface SessionScript extends RecordedSession {
  /** On the network's clock. */
  startMs: number;
  driver: Signer;
  stationId: string;
  charger: VirtualCharger;
  connectorId: number;
  prepayment: bigint;
}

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
    // With no sample at all, a register that hardly moves could be one that counts in kWh, and the session is held.
    // A tick can end a short charge, so it waits until all have been seen charging.
    for (const { energyWh, charger } of wave) if (energyWh <= REGISTER_ROUNDING_WH) await charger.tick();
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

/** Plugs in, signs and submits. Resolves with the session's id once the backend has taken the order. */
async function orderSession(network: LocalNetwork, script: SessionScript, lifetimeSeconds: number): Promise<string> {
  const { charger, driver, stationId, connectorId, prepayment, energyWh, durationSeconds } = script;
  await charger.plugIn(connectorId, { energyWh, durationSeconds });
  const { id } = await startSession(network.app, driver, { stationId, connectorId, prepayment, lifetimeSeconds });
  return id;
}

/** Resolves with the time at which the charge will be over. */
async function whenCharging(network: LocalNetwork, script: SessionScript, id: string): Promise<number> {
  const { startedAtMs } = await whenStatus(network, id, "charging", ["authorizing", "starting"]);
  return (startedAtMs ?? network.clock.nowMs()) + script.durationSeconds * 1000;
}

/** Rejects unless the chain has billed all of the simulated usage. */
async function whenSettled(network: LocalNetwork, script: SessionScript, id: string): Promise<Session> {
  const session = await whenStatus(network, id, "settled", ["charging", "settling"]);
  const { usage, bill } = session;
  const seconds = usage.chargingSeconds + usage.idleSeconds;
  if (usage.energyWh === script.energyWh && seconds === script.durationSeconds && bill?.shortfall === 0n)
    return session;
  throw new Error(
    `Session ${sessionKeyOf(session)} was cut short: of ${script.energyWh} Wh in ${script.durationSeconds} s, ` +
      `its prepayment paid for at most ${usage.energyWh} Wh in ${seconds} s.`,
  );
}

/** Follows the backend's own changes: polling hundreds of sessions over HTTP would cost more than simulating them. */
async function whenStatus(
  { app: { services } }: LocalNetwork,
  id: string,
  wanted: SessionStatus,
  earlierStatuses: SessionStatus[],
): Promise<Session> {
  let changed = Promise.withResolvers<void>();
  const unsubscribe = services.changes.subscribe((change) => {
    if (change.type === "session" && change.id === id) changed.resolve();
  });
  try {
    for (;;) {
      const session = await findSession(services.store.db, id);
      if (session?.status === wanted) return session;
      if (!session || !earlierStatuses.includes(session.status)) {
        const cause = session?.cancelReason ?? session?.holdReasons.map(({ detail }) => detail).join(" ") ?? "";
        throw new Error(`Session ${id} is ${session?.status ?? "gone"}, not ${wanted}. ${cause}`.trim());
      }
      await changed.promise;
      changed = Promise.withResolvers();
    }
  } finally {
    unsubscribe();
  }
}
