import { type Address, type Hex, isAddressEqual } from "viem";
import { readAccount } from "../../contract/account.ts";
import { readStablecoinBalance } from "../../contract/desk/stablecoin.ts";
import { formatMoney, toChg, widen } from "../../domain/pricing/currency.ts";
import { Problem } from "../../platform/problem.ts";
import { guards } from "../../store/guards.ts";
import type { Oracle } from "../oracle.ts";
import { relayWithinAllowance } from "./allowance.ts";
import { awaitRelay } from "./await-relay.ts";

const OTHER_WAY = "Send any transaction from the wallet first, which creates it.";

/**
 * Has the oracle pay for creating a driver's smart wallet, and resolves once that is mined.
 * @param isValid Whether the wallet that this call makes would accept the driver's signature.
 */
export async function createWallet(
  oracle: Oracle,
  { driver, factory, data }: { driver: Address; factory: Address; data: Hex },
  isValid: () => Promise<boolean>,
): Promise<void> {
  const { client, deployment, store, clock, walletFactories, minRelayedClaim } = oracle;
  // The call carries the oracle's authority, which the contract would honour.
  if (!walletFactories.some((each) => isAddressEqual(each, factory)) || isAddressEqual(factory, deployment.contract)) {
    const cause = `This smart wallet does not exist yet, and the network does not create wallets of its kind (${factory}).`;
    throw new Problem("conflict", "walletNotCreated", `${cause} ${OTHER_WAY}`);
  }
  const funds = await readFunds(oracle, driver);
  if (funds === 0n || funds < minRelayedClaim) {
    const rule = `We pay for creating a wallet that holds ${formatMoney(minRelayedClaim, oracle.currency)} or more.`;
    throw new Problem("conflict", "walletNotCreated", `${rule} ${OTHER_WAY}`);
  }
  if (!(await isValid())) throw new Problem("invalid", "badSignature", "Refused: the signature is not the driver's.");

  const call = { kind: "createWallet", factory, data } as const;
  const id = await store.write((tx) => relayWithinAllowance(oracle, tx, driver, call, clock.nowMs()), {
    guard: guards.wallet(driver),
  });
  const failure = await awaitRelay(oracle, id, "mined");
  // Someone else may have created it first.
  if (failure && !(await client.getCode({ address: driver })))
    throw new Problem("conflict", "walletNotCreated", `The wallet could not be created: ${failure}. ${OTHER_WAY}`);
}

/** The wallet's CHG, with what its stablecoin would buy. */
async function readFunds(
  { client, deployment: { contract, desk }, currency }: Oracle,
  wallet: Address,
): Promise<bigint> {
  const { balance } = await readAccount(client, contract, wallet);
  if (!desk) return balance;
  const held = await readStablecoinBalance(client, desk.stablecoin, wallet);
  return balance + toChg(widen(held, desk.stablecoin.decimals), currency);
}
