import { readFileSync } from "node:fs";
import { type Abi, encodeDeployData, encodeFunctionData, type Hex, type LocalAccount } from "viem";
import { parseAmount } from "../../backend/domain/pricing/amount.ts";
import { auditHardhat, requireSuccess } from "../audit/programs.ts";
import { type BenchChain, fixedAccount } from "./bench-chain.ts";
import { TREASURY } from "./network.ts";

const ARTIFACT_FILE = ".audit/v1/artifacts/audit/v1/ChargeCoinV1.sol/ChargeCoinV1.json";
const PLANNED_MINUTES = 33n;
const CHARGING_SECONDS = 1207;

/** The gas of a session on the reconstruction of v1, whose driver sends both transactions. */
export async function measureV1(chain: BenchChain) {
  requireSuccess(await auditHardhat("v1", ["build", "audit/v1/ChargeCoinV1.sol"]));
  const { abi, bytecode }: { abi: Abi; bytecode: Hex } = JSON.parse(readFileSync(ARTIFACT_FILE, "utf8"));
  const data = encodeDeployData({ abi, bytecode, args: [TREASURY.address, TREASURY.address] });
  const { contractAddress: to } = await chain.send(TREASURY, { data });
  if (!to) throw new Error("the deployment of v1 made no contract");

  const call = async (from: LocalAccount, functionName: string, args: unknown[]) => {
    const { gasUsed } = await chain.send(from, { to, data: encodeFunctionData({ abi, functionName, args }) });
    return Number(gasUsed);
  };
  const driver = fixedAccount("driver");
  const session = async (sessionId: string) => {
    const startGas = await call(driver, "startCharging", [sessionId, "station", PLANNED_MINUTES]);
    chain.advance(CHARGING_SECONDS);
    return startGas + (await call(driver, "stopCharging", [sessionId]));
  };

  await call(TREASURY, "registerStation", ["station", fixedAccount("owner").address, true]);
  await call(TREASURY, "transfer", [driver.address, parseAmount("5000")]);
  // As on ours, the driver is a returning one and the contract holds other people's money.
  await call(TREASURY, "startCharging", ["still open", "station", PLANNED_MINUTES]);
  await session("session 1");
  return { v1Single: await session("session 2") };
}
