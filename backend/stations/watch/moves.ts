import type { Profile } from "../../domain/power/profile.ts";
import type { Session } from "../../domain/sessions/session.ts";
import type { Call } from "../../ocpp/requests.ts";
import { findRunning } from "../../sessions/chargers/owner-stop.ts";
import { findSupply } from "../../store/stations/charging-profiles.ts";
import { findConnector, findConnectors } from "../../store/stations/stations.ts";
import type { Target } from "../commands/command.ts";
import { sendAndCheck } from "../commands/send.ts";
import { hasCode, inAcceptedUnit, queueForStation } from "../power/calls.ts";
import { backdatedStartMs, ID_BASES } from "../power/generated-profiles.ts";
import { findProfilesInForce } from "../power/in-force.ts";
import { recordProfiles } from "../power/record.ts";
import { saveForcedStop, writeOrKeep } from "./forced-stops.ts";
import type { ForcedStop, Watch } from "./state.ts";

/* The means of ending a charge whose charger does not obey a stop. */

export interface Charge {
  /** 0 if its charger has not named it. */
  connectorId: number;
  /** Absent if its start could not be stored. */
  session: Session | undefined;
  /** Each move adds to this. */
  done: ForcedStop;
  watch: Watch;
  mayReset: boolean;
}

/** After `made` the charger gets time to obey. After `failed` the next move follows at once. `postponed` is tried again. */
type Outcome = "made" | "failed" | "postponed";
type Move = (target: Target, charge: Charge) => Promise<Outcome>;

/** The limit and the closure, which touch one connector alone. */
export const MOVES_BEFORE_RESET = 2;

/** The mildest first. */
export function movesFor({ protocol }: Target, connectorId: number): Move[] {
  const resets = protocol.control.resetsEnding(connectorId).map(resetBy);
  return connectorId > 0 ? [limitToZero, takeOutOfService, ...resets] : resets;
}

/** A call that got no answer may have been obeyed. */
function outcomeOf(error: unknown): Outcome {
  if (hasCode(error, "noAnswer")) return "made";
  if (hasCode(error, "rejected", "unsupported", "invalidRequest")) return "failed";
  if (hasCode(error, "stationOffline", "stationBusy")) return "postponed";
  throw error;
}

/** It names the transaction, so that it can bind no other. */
const limitToZero: Move = (target, { connectorId, session, done }) =>
  queueForStation(target, async () => {
    const { store, station, protocol, clock } = target;
    const id = ID_BASES.stop + connectorId;
    const others = (await findProfilesInForce(store.db, station.id)).flatMap(({ profile }) =>
      profile.purpose === "session" && profile.connectorId === connectorId && profile.id !== id ? profile : [],
    );
    const { phases } = await findSupply(store.db, station.id);
    const outcome = await inAcceptedUnit(target, "W", async (unit): Promise<Outcome> => {
      const profile: Profile = {
        id,
        connectorId,
        purpose: "session",
        transactionId: done.transactionId,
        stackLevel: Math.max(-1, ...others.map(({ stackLevel }) => stackLevel)) + 1,
        kind: "absolute",
        startMs: backdatedStartMs(clock.nowMs()),
        unit,
        periods: [{ startSeconds: 0, limit: 0, ...(unit === "A" && { phases }) }],
      };
      await sendAndCheck(target, protocol.smartCharging.setProfile(profile));
      // The record makes the time under it free for the driver, and keeps a plan from lifting it.
      const stored = session && { profile, sessionId: session.id, plan: null, setAtMs: clock.nowMs() };
      if (stored) {
        await writeOrKeep(target, `limit ${connectorId}`, () =>
          recordProfiles(target, (all) => [...all.filter((one) => one.profile.id !== id), stored]),
        );
      }
      return "made";
    }).catch(outcomeOf);
    done.isLimited ||= outcome === "made";
    return outcome;
  });

/** "Scheduled" ends nothing, but it keeps the charge from going on after a reset. */
const takeOutOfService: Move = async (target, { connectorId, done }) => {
  const wasClosed = done.isClosed;
  // We must not later put back in service what someone else has taken out.
  if (!wasClosed && (await findConnector(target.store.db, target.station.id, connectorId))?.status === "unavailable")
    return "failed";
  // Stored first, so that no restart of ours leaves the outlet closed for good.
  done.isClosed = true;
  await saveForcedStop(target, connectorId, done);
  const call = target.protocol.control.changeAvailability(false, connectorId);
  try {
    const { status } = await sendAndCheck(target, call, ["Accepted", "Scheduled"]);
    return status === "Accepted" ? "made" : "failed";
  } catch (error) {
    const outcome = outcomeOf(error);
    done.isClosed = wasClosed || outcome === "made";
    return outcome;
  }
};

/** Even the reset of one outlet waits for its neighbours, as a charger that ignores a stop may ignore the outlet too. */
function resetBy(call: Call): Move {
  return async (target, charge) => {
    if (!charge.mayReset || (await hasNeighbour(target, charge))) return "postponed";
    if (!charge.watch.transactions.has(charge.done.transactionId)) return "failed";
    const outcome = await sendAndCheck(target, call).then((): Outcome => "made", outcomeOf);
    charge.done.wasReset ||= outcome === "made";
    return outcome;
  };
}

/** Whether another charge runs or has been paid for, by any sign. One that is being stopped too does not count. */
async function hasNeighbour(
  { store, station }: Target,
  { connectorId, session, done, watch }: Charge,
): Promise<boolean> {
  const others = [...watch.transactions.values()].filter(({ id }) => id !== done.transactionId);
  const stopping = others.filter((other) => other.stopping);
  const isStopping = (transactionId: string | null): boolean => stopping.some(({ id }) => id === transactionId);
  const running = await findRunning(store.db, station.id);
  const occupied = (await findConnectors(store.db, station.id)).filter(
    (other) => other.status === "occupied" && other.activity !== "idle" && other.connectorId !== connectorId,
  );
  return (
    running.some(({ id, transactionId }) => id !== session?.id && !isStopping(transactionId)) ||
    others.some((other) => !other.stopping && other.activity !== "idle" && other.activity !== "vacant") ||
    occupied.some((other) => !stopping.some((each) => each.connectorId === other.connectorId))
  );
}
