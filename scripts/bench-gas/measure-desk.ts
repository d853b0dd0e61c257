import { readFileSync } from "node:fs";
import {
  type Abi,
  type Address,
  encodeDeployData,
  encodeFunctionData,
  erc20Abi,
  type Hex,
  maxUint256,
  parseSignature,
  parseUnits,
} from "viem";
import { chargeCoinAbi } from "../../backend/contract/abi.generated.ts";
import { chargeCoinBytecode } from "../../backend/contract/bytecode.generated.ts";
import { SUPPLY } from "../../backend/contract/deploy.ts";
import { parseAmount } from "../../backend/domain/pricing/amount.ts";
import { hardhat, requireSuccess } from "../audit/programs.ts";
import { CIRCLE_DOMAIN, circleAbi, deployCircleToken } from "../circle-token.ts";
import { type BenchChain, fixedAccount, fixedBytes } from "./bench-chain.ts";
import { TREASURY } from "./network.ts";
import type { Figures } from "./verdict.ts";

const ARTIFACT_FILE = "artifacts/contracts/ChargeDesk.sol/ChargeDesk.json";
const PRICE = parseUnits("0.1", 6);
const FEE_BPS = 200n;

/** The gas of a relayed purchase and a relayed cash-out, on Circle's token, for a wallet's first time and its next. */
export async function measureDesk(chain: BenchChain): Promise<Figures> {
  requireSuccess(await hardhat("desk-build", ["build", "--no-tests"]));
  const { abi, bytecode }: { abi: Abi; bytecode: Hex } = JSON.parse(readFileSync(ARTIFACT_FILE, "utf8"));
  const send = async (transaction: { to?: Address; data: Hex }) =>
    (await chain.send(TREASURY, transaction)).contractAddress;
  async function create(data: Hex): Promise<Address> {
    const address = await send({ data });
    if (!address) throw new Error("a deployment made no contract");
    return address;
  }
  async function call(to: Address, itsAbi: Abi, functionName: string, args: unknown[]): Promise<number> {
    const { gasUsed } = await chain.send(TREASURY, {
      to,
      data: encodeFunctionData({ abi: itsAbi, functionName, args }),
    });
    return Number(gasUsed);
  }

  const { address: treasury } = TREASURY;
  const coin = await create(
    encodeDeployData({ abi: chargeCoinAbi, bytecode: chargeCoinBytecode, args: [treasury, treasury] }),
  );
  const dollar = await deployCircleToken(treasury, send);
  const desk = await create(encodeDeployData({ abi, bytecode, args: [coin, dollar, PRICE, FEE_BPS, treasury] }));
  const wallet = fixedAccount("driver");
  for (const to of [treasury, wallet.address]) await call(dollar, circleAbi, "mint", [to, parseUnits("1000", 6)]);
  for (const token of [coin, dollar]) await call(token, erc20Abi, "approve", [desk, maxUint256]);
  // As on a live network, the desk holds the backing of other people's CHG.
  await call(desk, abi, "open", [SUPPLY - parseAmount("5000"), maxUint256]);

  const deadline = BigInt(chain.nowSeconds() + 600);
  async function buy(count: number): Promise<number> {
    const signed = {
      from: wallet.address,
      value: parseUnits("20", 6),
      validAfter: 0n,
      validBefore: deadline,
      nonce: fixedBytes(`purchase ${count}`),
    };
    const signature = await wallet.signTypedData({
      domain: { ...CIRCLE_DOMAIN, chainId: chain.id, verifyingContract: dollar },
      types: {
        ReceiveWithAuthorization: fields(
          "address from,address to,uint256 value,uint256 validAfter,uint256 validBefore,bytes32 nonce",
        ),
      },
      primaryType: "ReceiveWithAuthorization",
      message: { ...signed, to: desk },
    });
    return call(desk, abi, "buyWithAuthorization", [signed, signature]);
  }
  async function cashOut(count: number): Promise<number> {
    const permit = { owner: wallet.address, value: parseAmount("123.45"), deadline };
    const signature = await wallet.signTypedData({
      domain: { name: "Charge Coin", version: "1", chainId: chain.id, verifyingContract: coin },
      types: { Permit: fields("address owner,address spender,uint256 value,uint256 nonce,uint256 deadline") },
      primaryType: "Permit",
      message: { ...permit, spender: desk, nonce: BigInt(count) },
    });
    return call(desk, abi, "cashOutWithPermit", [{ ...permit, ...parseSignature(signature) }]);
  }

  const [deskBuyFirstTime, deskCashOutFirstTime] = [await buy(0), await cashOut(0)];
  return { deskBuy: await buy(1), deskCashOut: await cashOut(1), deskBuyFirstTime, deskCashOutFirstTime };
}

function fields(text: string): { type: string; name: string }[] {
  return text.split(",").map((field) => {
    const [type = "", name = ""] = field.split(" ");
    return { type, name };
  });
}
