import type { Address, Client, Hex } from "viem";
import { call as callRoute } from "../../backend/sdk/call.ts";
import type { Signer } from "../../backend/sdk/client.ts";
import { client } from "../api/client.ts";
import { loadNetwork } from "../api/network.ts";
import type { ContractCall, Deployment } from "./contract-call.ts";
import { choice, connected, type Wallet } from "./state.ts";

/* The pages' way to a wallet. The libraries behind it load when one is first needed. */

interface Demands {
  /** The account that must act, such as the one that is signed in. */
  as?: Address;
  /** The server's by default. */
  deployment?: Deployment;
}

export const useWallet = connected.use;

/** The connected wallet. If there is none, the person is asked to choose one. */
export async function connectWallet(): Promise<Wallet> {
  await (await import("./connection.ts")).restore();
  return connected.get() ?? new Promise((resolve, reject) => choice.set({ resolve, reject }));
}

export async function disconnectWallet(): Promise<void> {
  if (connected.get()) await (await import("./connection.ts")).disconnectAll();
}

/** Connects a key that the page holds, such as a demo persona's, in place of a wallet. */
export async function connectLocalKey(name: string, privateKey: Hex): Promise<void> {
  await (await import("./connection.ts")).connectKey(name, privateKey);
}

/** Signs for the SDK. Connects, and switches or adds the network, as needed. */
export async function walletSigner(demands: Demands = {}): Promise<Signer> {
  const { actions, deployment } = await prepare(demands);
  return actions.signer(deployment, demands.as);
}

/** Sends a transaction to the contract, for which the wallet pays the gas. Resolves with its hash once it is mined. */
export async function sendCall(call: ContractCall, demands: Demands = {}): Promise<Hex> {
  const { actions, deployment } = await prepare(demands);
  const hash = await actions.send(deployment, call, demands.as);
  // An idle server would see it only at its next check. It may be down, as on the page for recovery.
  void callRoute(client, "POST /api/network/refresh").catch(() => {});
  return hash;
}

/** Sells CHG to the desk with transactions of the wallet's own, as a smart wallet must. It needs no server. */
export async function sendCashOut(desk: Address, chg: bigint, demands: Demands = {}): Promise<void> {
  const { actions, deployment } = await prepare(demands);
  await actions.cashOut(deployment, desk, chg, demands.as);
}

/** Asks the wallet to show this token's balance. */
export async function watchToken(token: { address: Address; symbol: string; decimals: number }): Promise<void> {
  const { actions, deployment } = await prepare({});
  await actions.watchToken(deployment, token);
}

/** Reads the chain through the wallet's own node. */
export async function walletReader(demands: Demands = {}): Promise<Client> {
  const { actions, deployment } = await prepare(demands);
  return actions.open(deployment, demands.as);
}

async function prepare(demands: Demands): Promise<{ actions: typeof import("./actions.ts"); deployment: Deployment }> {
  const deployment = demands.deployment ?? (await loadNetwork());
  await connectWallet();
  return { actions: await import("./actions.ts"), deployment };
}
