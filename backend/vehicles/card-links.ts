import { randomInt, randomUUID } from "node:crypto";
import type { Address } from "viem";
import { cardToken } from "../domain/sessions/card.ts";
import { afterPresentation, type CardLink, isProven, LINK_RULES, linkState } from "../domain/sessions/card-link.ts";
import { HOUR_MS } from "../domain/time/units.ts";
import { VEHICLE_LIMITS } from "../domain/vehicles/vehicle.ts";
import { errorSummary } from "../platform/error-summary.ts";
import { Problem } from "../platform/problem.ts";
import { linkCard } from "../sessions/cards/registry.ts";
import { readFunds } from "../sessions/deposits/funds.ts";
import type { Oracle } from "../sessions/oracle.ts";
import { getStation } from "../stations/settings.ts";
import { guards } from "../store/guards.ts";
import type { Db } from "../store/schema.ts";
import {
  deleteCardLinksBefore,
  findCardLink,
  findDriverCardLinks,
  findOpenCardLink,
  saveCardLink,
} from "../store/sessions/card-links.ts";
import { findCardByToken, findContractCard, findVehicleCards } from "../store/sessions/cards.ts";
import { findLiveSessions } from "../store/sessions/sessions.ts";
import { findConnector, findConnectors } from "../store/stations/stations.ts";
import type { Tx } from "../store/store.ts";
import { getVehicle, storeVehicle } from "./registry.ts";

export type LinkRequest = Pick<CardLink, "stationId" | "connectorId" | "kind" | "name" | "vehicleId">;

/** Each is a guess at a stranger's timing, and keeps others from linking at that station. */
const MAX_UNSUCCESSFUL_PER_HOUR = 5;
const CHANCE_STEPS = 2 ** 32;

/** Another driver's counts as not found. */
export async function getCardLink(db: Db, driver: Address, id: string): Promise<CardLink> {
  const link = await findCardLink(db, id);
  if (link?.driver !== driver) throw new Problem("notFound", "unknownCardLink", "You are linking no such card.");
  return link;
}

export function beginCardLink(oracle: Oracle, driver: Address, request: LinkRequest): Promise<CardLink> {
  return oracle.store.write(async ({ db }) => {
    const nowMs = oracle.clock.nowMs();
    await deleteCardLinksBefore(db, nowMs - HOUR_MS);
    await checkDriver(db, driver, request);
    await checkStation(oracle, db, request);
    // Two at once could be fed by one driver's taps.
    const open = await findOpenCardLink(db, request.stationId, nowMs);
    if (open && open.driver !== driver)
      throw new Problem(
        "conflict",
        "linkUnderWay",
        "Someone else is linking at this station. Try again in a few minutes.",
      );
    if (open) await saveCardLink(db, { ...open, failure: "cancelled" });
    const link: CardLink = {
      ...request,
      id: randomUUID(),
      driver,
      token: null,
      count: 0,
      presentedAtMs: null,
      cueAtMs: nowMs,
      expiresAtMs: nowMs + LINK_RULES[request.kind].firstWithinMs,
      cardId: null,
      failure: null,
      createdAtMs: nowMs,
    };
    await saveCardLink(db, link);
    return link;
  });
}

export function cancelCardLink({ store, clock }: Oracle, driver: Address, id: string): Promise<void> {
  return store.write(async ({ db }) => {
    const link = await getCardLink(db, driver, id);
    if (["present", "wait"].includes(linkState(link, clock.nowMs())))
      await saveCardLink(db, { ...link, failure: "cancelled" });
  });
}

/** Call it for a token that a charger was told is invalid. It never throws, as the charger awaits that answer. */
export async function notePresentation(oracle: Oracle, stationId: string, token: string): Promise<void> {
  const { store, clock, logger } = oracle;
  const atMs = clock.nowMs();
  try {
    if (!(await findOpenCardLink(store.db, stationId, atMs))) return;
    await store.write(
      async (tx) => {
        const before = await findOpenCardLink(tx.db, stationId, atMs);
        const isKnown = (await findCardByToken(tx.db, cardToken(token))) ?? (await findContractCard(tx.db, token));
        if (!before || isKnown) return;
        const emptyAtMs = (await findConnector(tx.db, stationId, before.connectorId ?? 0))?.emptyAtMs ?? 0;
        const link = afterPresentation(before, {
          token,
          atMs,
          emptyAtMs,
          isAnotherCarWaiting: await isAnotherCarWaiting(tx.db, before),
          chance: randomInt(CHANCE_STEPS) / CHANCE_STEPS,
        });
        if (link !== before) await saveCardLink(tx.db, isProven(link) ? await complete(oracle, tx, link) : link);
      },
      { guard: guards.station(stationId) },
    );
  } catch (error) {
    logger.warn({ stationId, cause: errorSummary(error) }, "a card that is being linked was not noted");
  }
}

/** At another of the station's connectors. The charger has no more reason to ask about a car that somebody pays for. */
async function isAnotherCarWaiting(db: Db, link: Pick<CardLink, "stationId" | "connectorId">): Promise<boolean> {
  const paid = (await findLiveSessions(db, link.stationId)).filter(({ status }) => status === "charging");
  return (await findConnectors(db, link.stationId)).some(
    ({ connectorId, status }) =>
      ![0, link.connectorId].includes(connectorId) &&
      status !== "available" &&
      status !== "unavailable" &&
      !paid.some((session) => session.connectorId === connectorId),
  );
}

async function complete(oracle: Oracle, tx: Tx, link: CardLink): Promise<CardLink> {
  const { driver, kind, vehicleId } = link;
  try {
    const vehicle = vehicleId === null ? undefined : await getVehicle(tx.db, driver, vehicleId);
    const name = kind === "vehicle" && vehicle ? vehicle.name : link.name;
    const card = await tx.attempt(() =>
      linkCard(oracle, tx, driver, { token: link.token ?? "", kind, name, vehicleId }),
    );
    if (vehicle) await storeVehicle(oracle, tx, vehicle, { isEdited: true });
    return { ...link, cardId: card.id };
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return { ...link, failure: "notLinked" };
  }
}

async function checkDriver(db: Db, driver: Address, { kind, vehicleId }: LinkRequest): Promise<void> {
  if (vehicleId !== null) {
    await getVehicle(db, driver, vehicleId);
    const most = kind === "vehicle" ? VEHICLE_LIMITS.ports : VEHICLE_LIMITS.cards;
    const present = (await findVehicleCards(db, [vehicleId])).filter(
      (card) => (card.kind === "vehicle") === (kind === "vehicle"),
    );
    if (present.length >= most)
      throw new Problem("conflict", "tooManyCards", `The vehicle has ${most} of these already.`);
  }
  // A new wallet costs nothing, and would otherwise escape the limit below.
  if ((await readFunds(db, driver)).deposit.balance === 0n)
    throw new Problem("conflict", "noDeposit", "Top up your deposit first. The card will pay from it.");
  const unsuccessful = (await findDriverCardLinks(db, driver)).filter(({ cardId }) => cardId === null);
  if (unsuccessful.length >= MAX_UNSUCCESSFUL_PER_HOUR)
    throw new Problem("conflict", "tooManyCardLinks", "That was too many tries. Wait an hour, or type the number.");
}

async function checkStation(
  { chargers }: Oracle,
  db: Db,
  { stationId, connectorId, kind }: LinkRequest,
): Promise<void> {
  const { name } = await getStation(db, stationId);
  if (!chargers.isOnline(stationId)) throw new Problem("conflict", "stationOffline", `${name} is offline.`);
  if (kind !== "vehicle") return;
  const connector = connectorId ? await findConnector(db, stationId, connectorId) : undefined;
  if (!connector) throw new Problem("notFound", "unknownConnector", `Choose one of the connectors of ${name}.`);
  if (connector.status !== "available")
    throw new Problem(
      "conflict",
      "connectorBusy",
      `Connector ${connectorId} is not free. If your car is plugged in, unplug it.`,
    );
  if (await isAnotherCarWaiting(db, { stationId, connectorId }))
    throw new Problem(
      "conflict",
      "connectorBusy",
      "Another connector may have a car that is not charging, which could be mistaken for yours. Try later.",
    );
}
