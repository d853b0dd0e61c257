import type { ReactNode } from "react";
import type { SolvencyView } from "../../backend/api/routes/admin/solvency.ts";
import { CHG } from "../../backend/domain/pricing/currency.ts";
import { useDesk } from "../api/network.ts";
import { useApi } from "../api/use-api.ts";
import { exactMoney, money, moneyNumber, roundShares, stablecoins } from "../format/money.ts";
import { Badge } from "../ui/badge.tsx";
import { Card, Fact, Facts, SingleStat } from "../ui/card.tsx";
import { Notice } from "../ui/notice.tsx";
import { Loaded } from "../ui/states.tsx";

const LEDGER = { type: "chain", id: "ledger" } as const;

const DEBTS = [
  ["prepayments", "Prepayments"],
  ["deposits", "Deposits"],
  ["earnings", "Owners' earnings"],
  ["rewards", "Unclaimed rewards"],
  ["pool", "Reward pool"],
] as const;

export function Solvency(): ReactNode {
  const query = useApi("GET /api/admin/solvency", { live: [LEDGER] });
  const { solvent, blockNumber } = query.data ?? {};
  return (
    <Card
      hero
      title="Solvency"
      description={blockNumber !== undefined && `At block ${blockNumber.toLocaleString("en")}`}
      actions={query.data && <Badge tone={solvent ? "good" : "bad"}>{solvent ? "Balanced" : "Does not balance"}</Badge>}
    >
      <Loaded query={query}>{(solvency) => <Books solvency={solvency} />}</Loaded>
    </Card>
  );
}

function Books({ solvency }: { solvency: SolvencyView }): ReactNode {
  const owed = DEBTS.reduce((sum, [name]) => sum + BigInt(solvency[name]), 0n);
  const shares = roundShares(DEBTS.map(([name]) => solvency[name]));
  const excess = BigInt(solvency.balance) - owed;
  return (
    <>
      {excess !== 0n && (
        <Notice
          tone="bad"
          title={`It holds ${exactMoney(excess < 0n ? -excess : excess, 18, CHG)} ${excess < 0n ? "less" : "more"} than it owes`}
        >
          This server may have missed events. Compare with <code>chargecoin admin status</code>, which asks the chain.
        </Notice>
      )}
      <SingleStat label="The contract holds" value={money(solvency.balance)} />
      <Facts>
        {DEBTS.map(([name, label], index) => (
          <Fact key={name} label={label}>
            {money(shares[index] ?? 0n)}
          </Fact>
        ))}
        <Fact total label="It owes">
          {money(owed)}
        </Fact>
      </Facts>
      {solvency.desk && <DeskBacking backing={solvency.desk} />}
    </>
  );
}

function DeskBacking({ backing }: { backing: NonNullable<SolvencyView["desk"]> }): ReactNode {
  const stablecoin = useDesk()?.stablecoin;
  if (!stablecoin) return null;
  const surplus = BigInt(backing.held) - BigInt(backing.required);
  return (
    <>
      {!backing.isBacked && (
        <Notice tone="bad" title={`The desk lacks ${stablecoins(-surplus, stablecoin)}`}>
          Only the stablecoin's issuer can cause this. The last to cash out would not be paid.
        </Notice>
      )}
      <Facts>
        <Fact label="Backing of all CHG" detail={`${money(backing.soldChg, CHG)} is outside the desk`}>
          {stablecoins(backing.required, stablecoin)}
        </Fact>
        <Fact label="Fees to collect" detail="With chargecoin desk collect-fees">
          {stablecoins(backing.isBacked ? surplus : 0n, stablecoin)}
        </Fact>
        <Fact total label="The desk holds">
          {stablecoins(backing.held, stablecoin)}
        </Fact>
      </Facts>
    </>
  );
}

export function RewardPool(): ReactNode {
  const query = useApi("GET /api/admin/reward-pool", { live: [LEDGER] });
  return (
    <Card title="Reward pool">
      <Loaded query={query}>
        {({ balance, paidToday, dailyBudget, driverBps, stationBps }) => (
          <>
            {balance === "0" && (
              <Notice tone="warn" title="The pool is dry">
                Sessions settle as ever, but earn no rewards until someone funds it.
              </Notice>
            )}
            <SingleStat label="Left in the pool" value={money(balance)} />
            <p className="row spread">
              <strong>{money(paidToday)} paid today</strong>
              <span className="note">of {money(dailyBudget)}</span>
            </p>
            <progress
              aria-label="The share of today's budget that is paid"
              value={moneyNumber(paidToday)}
              max={moneyNumber(dailyBudget) || 1}
            />
            <p className="note">
              Drivers get {driverBps / 100}% of a session's cost, and stations {stationBps / 100}%. The budget is for a
              UTC day.
            </p>
          </>
        )}
      </Loaded>
    </Card>
  );
}
