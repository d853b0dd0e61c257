import { type Session, type SessionStatus, sessionKeyOf } from "../../domain/sessions/session.ts";
import type { Signer } from "../../sdk/client.ts";
import { startSession } from "../../sdk/start-session.ts";
import { findSession } from "../../store/sessions/sessions.ts";
import type { LocalNetwork } from "../local-network.ts";
import type { RecordedSession } from "../virtual-charger/charge.ts";
import type { VirtualCharger } from "../virtual-charger/index.ts";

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

/** Plugs in, signs and submits. Resolves with the session's id once the backend has taken the order. */
export async function orderSession(
  network: LocalNetwork,
  script: SessionScript,
  lifetimeSeconds: number,
): Promise<string> {
  const { charger, driver, stationId, connectorId, prepayment, energyWh, durationSeconds } = script;
  await charger.plugIn(connectorId, { energyWh, durationSeconds });
  const { id } = await startSession(network.app, driver, { stationId, connectorId, prepayment, lifetimeSeconds });
  return id;
}

/** Resolves with the time at which the charge will be over. */
export async function whenCharging(network: LocalNetwork, script: SessionScript, id: string): Promise<number> {
  const { startedAtMs } = await whenStatus(network, id, "charging", ["authorizing", "starting"]);
  return (startedAtMs ?? network.clock.nowMs()) + script.durationSeconds * 1000;
}

/** Rejects unless the chain has billed all of the simulated usage. */
export async function whenSettled(network: LocalNetwork, script: SessionScript, id: string): Promise<Session> {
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
