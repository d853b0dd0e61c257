import { randomBytes } from "node:crypto";
import * as sdk from "../../backend/sdk/index.ts";
import { chg } from "./network.ts";

export const uid = () => randomBytes(7).toString("hex").toUpperCase();

/** A driver with a deposit and a card, and still no ETH. */
export async function cardHolder(net, amount = 100, sessionCap = 30, dailyCap = 80) {
  const driver = await net.driver();
  const client = await sdk.signIn(net.client, driver);
  await sdk.topUpDeposit(client, driver, { amount: chg(amount), sessionCap: chg(sessionCap), dailyCap: chg(dailyCap) });
  await net.network.app.catchUp();
  const card = await sdk.linkCard(client, { token: uid(), name: "Key ring" });
  const sessions = async () => (await sdk.request(client, "GET", "/api/customer/sessions?order=asc")).items;
  const onChain = async () => (await net.read("getDeposit", driver.address)).balance;
  return { driver, client, card, token: card.token, sessions, onChain };
}
