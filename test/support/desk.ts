import { getAddress, parseUnits } from "viem";
import { devAccount } from "../../backend/simulator/dev-keys.ts";
import { circleAbi, deployCircleToken } from "../../scripts/circle-token.ts";
import { startNetwork } from "./network.ts";

/** Circle's token has six decimals. */
export const usd = (amount) => parseUnits(String(amount), 6);

/** Deploys Circle's token on a `DevChain`. Its issuer is the role `contractOwner`. */
export function deployCircleOn(chain) {
  const send = async (call) =>
    (await chain.send("contractOwner", (issuer) => issuer.sendTransaction(call))).contractAddress;
  return deployCircleToken(devAccount("contractOwner").address, send);
}

/** A network whose desk sells CHG for Circle's token, at 0.10 and with a fee of 2% unless told otherwise. */
export async function startDeskNetwork(app = {}, { price = usd(0.1), feeBps = 200 } = {}) {
  const net = await startNetwork(app, async (chain) => {
    const stablecoin = { address: getAddress(await deployCircleOn(chain)), symbol: "TUSD", decimals: 6 };
    return { stablecoin, currency: "USD", price, feeBps };
  });
  const { chain, deployment } = net.network;
  const { desk } = deployment;
  const token = { address: desk.stablecoin.address, abi: circleAbi };
  const readToken = (functionName, ...args) =>
    net.network.app.services.client.readContract({ ...token, functionName, args });
  return Object.assign(net, {
    desk,
    readToken,
    dollarsOf: ({ address }) => readToken("balanceOf", address),
    asIssuer: (functionName, ...args) =>
      chain.send("contractOwner", (issuer) => issuer.writeContract({ ...token, functionName, args })),
    /** A new wallet with the stablecoin, and neither CHG nor ETH. */
    async saver(amount) {
      const account = await net.driver(0);
      await chain.mint(desk, account.address, usd(amount));
      return account;
    },
  });
}
