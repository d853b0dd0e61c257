import { type Card, cardToken } from "../domain/sessions/card.ts";
import type { Vehicle } from "../domain/vehicles/vehicle.ts";
import { Problem } from "../platform/problem.ts";
import { changeCard, getCard, linkCard, unlinkCard } from "../sessions/cards/registry.ts";
import type { Oracle } from "../sessions/oracle.ts";
import { findCardByToken, findVehicleCards } from "../store/sessions/cards.ts";
import type { Tx } from "../store/store.ts";
import { findVehicle } from "../store/vehicles/vehicles.ts";

/** A charging port is a card of the kind `vehicle`, and pays as one. */
export interface Port {
  macAddress: string;
  type?: Card["portType"];
  blocked?: boolean;
}

/** Without a list, the ports are kept, and only renamed after the vehicle. */
export async function setPorts(oracle: Oracle, tx: Tx, vehicle: Vehicle, ports?: Port[]): Promise<void> {
  const present = (await findVehicleCards(tx.db, [vehicle.id])).filter(({ kind }) => kind === "vehicle");
  const wanted: Port[] = ports ?? present.map(({ token }) => ({ macAddress: token }));
  const tokens = wanted.map(({ macAddress }) => cardToken(macAddress));
  for (const card of present) if (!tokens.includes(card.token)) await unlinkCard(oracle, tx, card);

  for (const { macAddress, type, blocked } of wanted) {
    const settings = { name: vehicle.name, vehicleId: vehicle.id, portType: type, blocked };
    const card = await findCardByToken(tx.db, cardToken(macAddress));
    if (card?.driver === vehicle.driver && card.kind === "vehicle") {
      await requireFree(tx, card, vehicle);
      await changeCard(oracle, tx, card, settings);
    } else await linkCard(oracle, tx, vehicle.driver, { ...settings, token: macAddress, kind: "vehicle" });
  }
}

/** An AC charger sees no MAC address. A session that one of these cards begins counts as the vehicle's. */
export async function setCards(oracle: Oracle, tx: Tx, vehicle: Vehicle, cardIds: string[]): Promise<void> {
  for (const card of await findVehicleCards(tx.db, [vehicle.id])) {
    if (card.kind !== "vehicle" && !cardIds.includes(card.id)) await changeCard(oracle, tx, card, { vehicleId: null });
  }
  for (const id of cardIds) {
    const card = await getCard(tx.db, vehicle.driver, id);
    await requireFree(tx, card, vehicle);
    await changeCard(oracle, tx, card, { vehicleId: vehicle.id });
  }
}

async function requireFree({ db }: Tx, { token, vehicleId }: Card, vehicle: Vehicle): Promise<void> {
  const other = vehicleId !== null && vehicleId !== vehicle.id && (await findVehicle(db, vehicleId));
  if (other) throw new Problem("conflict", "cardTaken", `${token} already belongs to your vehicle "${other.name}".`);
}
