import { FREE_TARIFF } from "../../backend/domain/pricing/tariff.ts";

/** The owner of a test charger's station sets new prices. */
export async function setTariff(net, { station }, prices) {
  const { chain, deployment } = net.network;
  const tariffId = await chain.createTariff(deployment.contract, { ...FREE_TARIFF, ...prices });
  await net.send(station.owner, "setStationTariff", station.key, tariffId);
}
