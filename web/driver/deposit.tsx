import { PiggyBank, Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { DepositView } from "../../backend/sdk/index.ts";
import { useApi } from "../api/use-api.ts";
import { money } from "../format/money.ts";
import { useTimes } from "../format/times.ts";
import { Button, LinkButton } from "../ui/button.tsx";
import { Card, Fact, Facts, SingleStat } from "../ui/card.tsx";
import { Notice } from "../ui/notice.tsx";
import { Empty, Loaded } from "../ui/states.tsx";
import { type DepositChange, DepositDialog } from "./deposit-dialog.tsx";

export function DepositCard(): ReactNode {
  const query = useApi("GET /api/customer/deposit", { live: ["account", "session"] });
  const [change, setChange] = useState<DepositChange>();
  const topUp = (
    <Button icon={Plus} onClick={() => setChange("topUp")}>
      Top up
    </Button>
  );
  return (
    <Card title="Deposit" description="Pays when you tap a card, within caps that the contract enforces.">
      <Loaded query={query}>
        {(deposit) => (
          <>
            {deposit.balance === "0" ? (
              <Empty icon={PiggyBank} title="No deposit" action={topUp}>
                You need one only to charge without your phone.
              </Empty>
            ) : (
              <>
                <Figures deposit={deposit} />
                <div className="row">
                  {topUp}
                  <Button onClick={() => setChange("withdraw")}>Withdraw</Button>
                  <Button onClick={() => setChange("caps")}>Caps</Button>
                </div>
              </>
            )}
            {change && <DepositDialog change={change} deposit={deposit} onClose={() => setChange(undefined)} />}
          </>
        )}
      </Loaded>
    </Card>
  );
}

function Figures({ deposit }: { deposit: DepositView }): ReactNode {
  const { balance, sessionCap, dailyCap, spentToday, reserved, pendingWithdrawal } = deposit;
  const { dateTime } = useTimes();
  return (
    <>
      <SingleStat label="On deposit" value={money(balance)} />
      <Facts>
        <Fact label="Cap per session">{money(sessionCap)}</Fact>
        <Fact label="Cap per day" detail={`${money(spentToday)} spent since midnight UTC`}>
          {money(dailyCap)}
        </Fact>
        {reserved !== "0" && (
          <Fact label="Set aside" detail="Until your sessions have settled">
            {money(reserved)}
          </Fact>
        )}
      </Facts>
      {pendingWithdrawal && (
        <Notice
          title="A withdrawal is under notice"
          action={
            <LinkButton size="small" href="/recover">
              See it
            </LinkButton>
          }
        >
          {money(pendingWithdrawal.amount)} can leave from {dateTime(pendingWithdrawal.readyAt)}.
        </Notice>
      )}
    </>
  );
}
