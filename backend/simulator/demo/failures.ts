import { parseAmount } from "../../domain/pricing/amount.ts";
import { newSecret } from "../../platform/secrets.ts";
import { type Signer, startSession } from "../../sdk/index.ts";
import { saveSettings } from "../../stations/settings.ts";
import { type LocalNetwork, ocppUrl } from "../local-network.ts";
import type { Reading } from "../virtual-charger/charge.ts";
import { answer } from "../virtual-charger/device.ts";
import type { Transaction } from "../virtual-charger/dialect.ts";
import { Link } from "../virtual-charger/link.ts";
import { v16 } from "../virtual-charger/v16.ts";
import type { Demo } from "./index.ts";
import { MARKET } from "./stations.ts";

/** The longest time that `simulateFailures` takes. */
export const FAILURES_MS = 2 * 3_600_000;

const SAMPLE_SECONDS = 240;
const POWER_KW = [44, 47, 48, 48, 46, 43, 38, 31, 24, 17];
const PREPAYMENT = parseAmount("40");

/** By connector: its register, given the number of samples and the energy delivered. */
const FAULTY_METERS = [
  (sample: number, wh: number) => (sample < 6 ? 812_400 + wh : wh - 18_000),
  (sample: number, wh: number) => (sample < 4 ? 377_150 + wh : 877_150 + wh),
];

/**
 * Creates cases for the operator to review. For an hour the market's charger misbehaves: one meter is reset in mid-charge and the other
 * jumps, an unknown card is given energy, and a stop arrives for a charge that never began.
 */
export async function simulateFailures({ network, fleet }: Demo, drivers: Signer[]): Promise<void> {
  await fleet.remove(MARKET.id);
  const password = newSecret();
  await saveSettings(network.app.services, MARKET.id, { password, meterKeys: [] });
  let started = Promise.withResolvers<string>();
  const link = new Link({
    url: ocppUrl(network, MARKET.id),
    subprotocol: "ocpp1.6",
    authorization: () => `Basic ${btoa(`${MARKET.id}:${password}`)}`,
    onCommand(action, { idTag }) {
      if (action === "ChangeConfiguration") return answer("Accepted");
      if (action === "RemoteStopTransaction") return answer("Rejected");
      if (action !== "RemoteStartTransaction") return undefined;
      return answer("Accepted", () => started.resolve(String(idTag)));
    },
    onReconnect: () => {},
  });

  const read = (registerWh: number, powerW = 0): Reading => ({ atMs: network.clock.nowMs(), registerWh, powerW });
  try {
    await link.open();
    await link.send(v16.boot(MARKET.id));
    const charges = [];
    for (const [index, meter] of FAULTY_METERS.entries()) {
      const connectorId = index + 1;
      started = Promise.withResolvers();
      const order = { stationId: MARKET.id, connectorId, prepayment: PREPAYMENT };
      await startSession(network.app, drivers[index] as Signer, order);
      const transaction = transactionOf(connectorId, await started.promise, read(meter(0, 0)));
      await link.send(v16.start(transaction, transaction.opening));
      charges.push({ meter, transaction });
    }

    let wh = 0;
    for (const [sample, kw] of POWER_KW.entries()) {
      await network.advance(SAMPLE_SECONDS);
      wh += Math.round((kw * SAMPLE_SECONDS) / 3.6);
      for (const { meter, transaction } of charges) {
        const reading = read(meter(sample + 1, wh), kw * 1000);
        const isLast = sample === POWER_KW.length - 1;
        await link.send(isLast ? v16.stop(transaction, reading, "done") : v16.sample(transaction, reading));
      }
    }
    await chargeUnknownCard(network, link, read);
  } finally {
    await link.close();
  }
  await fleet.add(MARKET);
}

async function chargeUnknownCard(network: LocalNetwork, link: Link, read: (wh: number) => Reading): Promise<void> {
  await network.advance(600);
  const unknown = transactionOf(1, "04B7C1D2E3F480", read(9_400));
  await link.send(v16.start(unknown, unknown.opening));
  await network.advance(420);
  await link.send(v16.stop(unknown, read(14_650), "unplugged"));
  await network.advance(300);
  await link.send(v16.stop({ ...transactionOf(2, "04B7C1D2E3F480", read(0)), id: "-1" }, read(902_880), "powerLoss"));
}

function transactionOf(connectorId: number, token: string, opening: Reading): Transaction {
  return { connectorId, token, opening, sentEvents: 0, onLimit: () => {} };
}
