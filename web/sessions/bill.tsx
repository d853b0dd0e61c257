import { Download } from "lucide-react";
import type { ReactNode } from "react";
import { CHG } from "../../backend/domain/pricing/currency.ts";
import type { Receipt } from "../../backend/sdk/index.ts";
import { exactMoney, money, roundShares, usualDecimals } from "../format/money.ts";
import { useTimes } from "../format/times.ts";
import { Button } from "../ui/button.tsx";
import { Card, Fact, Facts } from "../ui/card.tsx";
import { ChainFact } from "../ui/copy.tsx";
import { saveFile } from "../ui/download.tsx";

const energy = (wh: number, price: string): string => `${wh / 1000}\u00a0kWh at ${price}`;
const time = (seconds: number, price: string): string =>
  `${Math.floor(seconds / 60)}\u00a0min ${seconds % 60}\u00a0s at ${price} a minute`;

const LINES: Record<Receipt["lines"][number]["item"], { label: string; detail?: typeof energy }> = {
  startFee: { label: "Start fee" },
  energy: { label: "Energy", detail: energy },
  offPeakEnergy: { label: "Off-peak energy", detail: energy },
  chargingTime: { label: "Charging time", detail: time },
  idleTime: { label: "Idle time", detail: time },
};

/** With the decimals that `money` shows of the cost, so that the total is the same figure wherever it stands. */
export function billed(receipt: Receipt, baseUnits: bigint | string): string {
  return exactMoney(baseUnits, usualDecimals(receipt.cost));
}

/** Of each line, then of what was not charged, then of the refund. */
function sharesOf({ lines, shortfall, refund, cost }: Receipt): bigint[] {
  return roundShares([...lines.map(({ amount }) => amount), -BigInt(shortfall), refund], usualDecimals(cost));
}

/** The facts that add up to the cost. */
export function BillLines({ receipt, total }: { receipt: Receipt; total: string }): ReactNode {
  const shares = sharesOf(receipt);
  return (
    <>
      {receipt.lines.map(({ item, quantity, unitPrice }, index) => (
        <Fact key={item} label={LINES[item].label} detail={LINES[item].detail?.(quantity, exactMoney(unitPrice))}>
          {billed(receipt, shares[index] ?? 0n)}
        </Fact>
      ))}
      {receipt.shortfall !== "0" && (
        <Fact label="Not charged" detail="Beyond the session's limit">
          −{billed(receipt, -(shares.at(-2) ?? 0n))}
        </Fact>
      )}
      <Fact total label={total}>
        {billed(receipt, receipt.cost)}
      </Fact>
    </>
  );
}

interface Props {
  receipt: Receipt;
  sessionId: string;
  reader: "driver" | "owner";
  children?: ReactNode;
}

export function Bill({ receipt, sessionId, reader, children }: Props): ReactNode {
  const { dateTime } = useTimes();
  const { prepayment, unpaid } = receipt;
  const isDriver = reader === "driver";
  const save = (): void =>
    saveFile(`receipt-${sessionId}.json`, new Blob([JSON.stringify(receipt, null, 2)], { type: "application/json" }));
  const download = (
    <Button size="small" icon={Download} onClick={save}>
      Download
    </Button>
  );
  return (
    <Card title="Receipt" actions={download}>
      <Facts>
        <BillLines receipt={receipt} total={prepayment || !isDriver ? "Total" : "Total, from your deposit"} />
        {unpaid && (
          <Fact
            label="Left off the bill"
            detail={`Used beyond the limit of ${billed(receipt, receipt.evidence.limit?.amount ?? 0n)}`}
          >
            {billed(receipt, unpaid)}
          </Fact>
        )}
        {isDriver && prepayment && (
          <Fact label="Refunded" detail={`Of ${billed(receipt, prepayment)} prepaid`}>
            {billed(receipt, sharesOf(receipt).at(-1) ?? 0n)}
          </Fact>
        )}
        <Fact label="Reward" detail={isDriver ? "Yours to claim under Wallet" : "On top of the total"}>
          {money(isDriver ? receipt.driverReward : receipt.stationReward)}
        </Fact>
        <Fact label="Exact price" detail="As the contract took it">
          {exactMoney(receipt.cost, 18, CHG)}
        </Fact>
        <ChainFact label="Transaction" detail={dateTime(receipt.settledAt)} hex={receipt.transactionHash} />
      </Facts>
      {children}
    </Card>
  );
}
