import { type Address, encodeFunctionData, type Hex, type LocalAccount, type PublicClient, parseEventLogs } from "viem";
import { checkContract, checkDesk } from "../../chain/check-deployment.ts";
import { chargeCoinAbi as abi } from "../../contract/abi.generated.ts";
import { readAccount } from "../../contract/account.ts";
import { readDeploymentFile } from "../../contract/deployment-file.ts";
import { chargeDeskAbi } from "../../contract/desk/abi.generated.ts";
import { encodeCashOut } from "../../contract/desk/calls.ts";
import { type Desk, readDesk } from "../../contract/desk/desk.ts";
import { cashOutTypedData } from "../../contract/desk/typed-data.ts";
import { currencyOf, formatMoney } from "../../domain/pricing/currency.ts";
import { connectToChain } from "../contract-call/connect.ts";
import { sendAs } from "../contract-call/submit.ts";
import * as read from "../contract-call/values.ts";
import { withChainDefaults } from "../direct-way.ts";

export interface DirectOptions {
  rpc?: string;
  desk?: string;
  deployment?: string;
  gasKeyFile?: string;
}

interface DeskConnection {
  client: PublicClient;
  chainId: number;
  contract: Address;
  desk: Desk;
}

/** A quiet chain's last block can be old, so the permit is given long. It can only ever pay its signer. */
const PERMIT_SECONDS = 3600n;

export async function connectToDesk(options: DirectOptions): Promise<DeskConnection> {
  const chain = withChainDefaults(options);
  const { client, chainId } = await connectToChain(chain);
  if (options.desk !== undefined)
    return { client, chainId, ...(await readDesk(client, chainId, read.address(options.desk, "--desk"))) };
  const deployment = readDeploymentFile(chain.deployment);
  const { contract, desk } = deployment;
  if (!desk) throw new Error("the deployment file names no desk. If the network has one, name it with --desk");
  await checkContract(client, deployment);
  await checkDesk(client, deployment);
  return { client, chainId, contract, desk };
}

/** Claims if the amount needs it, and cashes out. `payer` sends the transactions, and `owner` only signs. */
export async function cashOutDirectly(
  { client, chainId, contract, desk }: DeskConnection,
  owner: LocalAccount,
  payer: LocalAccount,
  amount: bigint | undefined,
): Promise<{ chg: bigint; paid: bigint; fee: bigint; transactionHash: Hex }> {
  const { balance, earnings, rewards } = await readAccount(client, contract, owner.address);
  const most = balance + earnings + rewards;
  const value = amount ?? most;
  if (most === 0n) throw new Error("there is nothing to cash out");
  if (value > most) throw new Error(`${formatMoney(most, currencyOf(desk))} can be cashed out, and no more`);
  if ((await client.getBalance(payer)) === 0n)
    throw new Error(
      `${payer.address} has no money for the gas. Send it a little, or name a wallet with --gas-key-file`,
    );

  const send = (to: Address, data: Hex) => sendAs(client, payer, { to, data });
  if (value > balance) await send(contract, encodeFunctionData({ abi, functionName: "claim", args: [owner.address] }));

  const nonce = await client.readContract({ address: contract, abi, functionName: "nonces", args: [owner.address] });
  const nowSeconds = Math.max(Number((await client.getBlock()).timestamp), Math.floor(Date.now() / 1000));
  const deadline = BigInt(nowSeconds) + PERMIT_SECONDS;
  const cashOut = { owner: owner.address, spender: desk.address, value, nonce, deadline };
  const signature = await owner.signTypedData(cashOutTypedData({ chainId, contract }, cashOut));
  const { logs, transactionHash } = await send(desk.address, encodeCashOut(cashOut, signature));
  const [event] = parseEventLogs({ abi: chargeDeskAbi, eventName: "CashedOut", logs });
  if (!event) throw new Error(`the endpoint's receipt of ${transactionHash} does not show the cash-out`);
  return { chg: value, paid: event.args.paidStablecoin, fee: event.args.feeStablecoin, transactionHash };
}
