import { Download } from "lucide-react";
import type { ReactNode } from "react";
import { CHG } from "../../backend/domain/pricing/currency.ts";
import type { Receipt, SessionView } from "../../backend/sdk/index.ts";
import { useApi } from "../api/use-api.ts";
import { exactMoney, money, roundShares, usualDecimals } from "../format/money.ts";
import { duration, kwh } from "../format/quantities.ts";
import { useTimes } from "../format/times.ts";
import { isWaived } from "../sessions/columns.tsx";
import { Button } from "../ui/button.tsx";
import { Card, Fact, Facts, Stat, Stats } from "../ui/card.tsx";
import { ChainFact } from "../ui/copy.tsx";
import { saveFile } from "../ui/download.tsx";
import { Loaded } from "../ui/states.tsx";
import { Outcome } from "./outcome.tsx";
import { VerificationCard } from "./verification.tsx";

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

interface Props {
  session: SessionView;
  token: string | undefined;
  chart: ReactNode;
}

export function ReceiptCards({ session, token, chart }: Props): ReactNode {
  const receipt = useApi("GET /api/customer/sessions/{id}/receipt", {
    params: { id: session.id },
    token,
    isConstant: true,
  });
  return (
    <div className="columns">
      <div className="stack">
        <Outcome session={session} />
        <Card hero>
          <Stats>
            <Stat large label="You paid" value={money(session.cost)} />
            {!isWaived(session) && (
              <>
                <Stat label="Energy" value={kwh(session.energyWh)} />
                <Stat label="Time" value={duration(session.chargingSeconds + session.idleSeconds)} />
              </>
            )}
          </Stats>
        </Card>
        <Loaded query={receipt}>{(loaded) => <Bill receipt={loaded} name={`receipt-${session.id}.json`} />}</Loaded>
      </div>
      <div className="stack">
        {receipt.data && <VerificationCard receipt={receipt.data} />}
        {chart}
      </div>
    </div>
  );
}

function Bill({ receipt, name }: { receipt: Receipt; name: string }): ReactNode {
  const { dateTime } = useTimes();
  // Those of "You paid", so that the total is the same figure.
  const decimals = usualDecimals(receipt.cost);
  const billed = (baseUnits: bigint | string): string => exactMoney(baseUnits, decimals);
  const parts = [...receipt.lines.map(({ amount }) => amount), -BigInt(receipt.shortfall), receipt.refund];
  const shares = roundShares(parts, decimals);
  const [waived = 0n, refund = 0n] = shares.slice(-2);
  const download = (
    <Button
      size="small"
      icon={Download}
      onClick={() => saveFile(name, new Blob([JSON.stringify(receipt, null, 2)], { type: "application/json" }))}
    >
      Download
    </Button>
  );
  return (
    <Card title="Receipt" actions={download}>
      <Facts>
        {receipt.lines.map(({ item, quantity, unitPrice }, index) => (
          <Fact key={item} label={LINES[item].label} detail={LINES[item].detail?.(quantity, exactMoney(unitPrice))}>
            {billed(shares[index] ?? 0n)}
          </Fact>
        ))}
        {receipt.shortfall !== "0" && (
          <Fact label="Not charged" detail="Beyond the limit that you set">
            −{billed(-waived)}
          </Fact>
        )}
        <Fact total label={receipt.prepayment ? "Total" : "Total, from your deposit"}>
          {billed(receipt.cost)}
        </Fact>
        {receipt.unpaid && (
          <Fact
            label="Left off the bill"
            detail={`What you used beyond your limit of ${billed(receipt.evidence.limit?.amount ?? 0n)}`}
          >
            {billed(receipt.unpaid)}
          </Fact>
        )}
        {receipt.prepayment && (
          <Fact label="Refunded" detail={`Of ${billed(receipt.prepayment)} prepaid`}>
            {billed(refund)}
          </Fact>
        )}
        <Fact label="Reward" detail="Yours to claim under Wallet">
          {money(receipt.driverReward)}
        </Fact>
        <Fact label="Exact price" detail="As the contract took it">
          {exactMoney(receipt.cost, 18, CHG)}
        </Fact>
        <ChainFact label="Transaction" detail={dateTime(receipt.settledAt)} hex={receipt.transactionHash} />
      </Facts>
    </Card>
  );
}
