import { type Hex, parseEventLogs, type TransactionReceipt } from "viem";
import { chargeCoinAbi as abi } from "../../backend/contract/abi.generated.ts";
import { depositSessionKey, prepaidSessionKey } from "../../backend/contract/ids.ts";
import { DEFAULT_LIFETIME_SECONDS } from "../../backend/contract/limits.ts";
import { orderTypedData } from "../../backend/contract/typed-data.ts";
import { parseAmount } from "../../backend/domain/pricing/amount.ts";
import type { Usage } from "../../backend/domain/pricing/tariff.ts";
import { fixedBytes } from "./bench-chain.ts";
import { type Network, ORACLE, type Visit } from "./network.ts";

const USAGE: Usage = { energyWh: 7013, offPeakWh: 0, chargingSeconds: 1207, idleSeconds: 0 };
const PREPAYMENT = parseAmount("100");
const SECONDS_UNTIL_SETTLEMENT = 1800;

/** A random base in the high 48 bits, and a counter in the low 16. */
let nextDepositNumber = BigInt(fixedBytes("deposit numbers").slice(0, 14)) << 16n;

/** The gas of one relayed start and its settlement, each in a transaction of its own. */
export async function prepaidSingle(network: Network, visit: Visit): Promise<number> {
  const { order, signature, report } = await prepaidSession(network, visit);
  const start = await network.call(ORACLE, "startCharging", [order, signature]);
  network.chain.advance(SECONDS_UNTIL_SETTLEMENT);
  const stop = await network.call(ORACLE, "stopCharging", [report]);
  return gasPerSession([start, stop], [report.sessionId]);
}

/** The gas per session of one batch of starts and one of settlements. */
export async function prepaidBatch(network: Network, visits: Visit[]): Promise<number> {
  const sessions = await Promise.all(visits.map((visit) => prepaidSession(network, visit)));
  const reports = sessions.map(({ report }) => report);
  const start = await network.call(ORACLE, "startChargingBatch", [sessions]);
  network.chain.advance(SECONDS_UNTIL_SETTLEMENT);
  const stop = await network.call(ORACLE, "stopChargingBatch", [reports]);
  const sessionIds = reports.map(({ sessionId }) => sessionId);
  return gasPerSession([start, stop], sessionIds);
}

/** The gas per session of one batch of deposit sessions. */
export async function depositBatch(network: Network, visits: Visit[]): Promise<number> {
  const reports = visits.map(({ driver, station }) => {
    const number = nextDepositNumber++;
    return {
      driver: driver.account.address,
      number,
      stationId: station.id,
      startedAt: network.chain.nowSeconds(),
      usage: USAGE,
      evidenceHash: fixedBytes(`evidence ${number}`),
    };
  });
  network.chain.advance(SECONDS_UNTIL_SETTLEMENT);
  const settlement = await network.call(ORACLE, "settleDepositBatch", [reports]);
  const sessionIds = reports.map(({ driver, number }) => depositSessionKey(driver, number));
  return gasPerSession([settlement], sessionIds);
}

async function prepaidSession({ chain, deployment }: Network, { driver, station }: Visit) {
  const order = {
    driver: driver.account.address,
    stationId: station.id,
    connectorId: 1,
    tariffId: station.tariffId,
    prepayment: PREPAYMENT,
    expiry: chain.nowSeconds() + DEFAULT_LIFETIME_SECONDS,
    deadline: chain.nowSeconds() + 600,
    nonce: driver.nextNonce++,
  };
  const sessionId = prepaidSessionKey(order.driver, order.nonce);
  return {
    order,
    signature: await driver.account.signTypedData(orderTypedData(deployment, order)),
    report: { sessionId, stationId: station.id, usage: USAGE, evidenceHash: fixedBytes(`evidence ${sessionId}`) },
  };
}

/** A batch skips a bad item and succeeds, which would look cheap. So each session must show a full bill. */
function gasPerSession(receipts: TransactionReceipt[], sessionIds: Hex[]): number {
  const settled = parseEventLogs({ abi, logs: receipts.flatMap(({ logs }) => logs), eventName: "SessionSettled" });
  for (const sessionId of sessionIds) {
    const bill = settled.find(({ args }) => args.sessionId === sessionId)?.args.bill;
    if (!bill) throw new Error(`session ${sessionId} was not settled`);
    if (bill.cost === 0n || bill.shortfall !== 0n || bill.driverReward === 0n || bill.stationReward === 0n) {
      throw new Error(`session ${sessionId} was settled without its whole cost and both rewards`);
    }
  }
  return Math.ceil(receipts.reduce((sum, { gasUsed }) => sum + Number(gasUsed), 0) / sessionIds.length);
}
