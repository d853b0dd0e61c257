import { Printer } from "lucide-react";
import type { ReactNode } from "react";
import type { SessionView } from "../../backend/sdk/index.ts";
import { useApi } from "../api/use-api.ts";
import { money } from "../format/money.ts";
import { duration, kwh } from "../format/quantities.ts";
import { Bill } from "../sessions/bill.tsx";
import { isWaived } from "../sessions/columns.tsx";
import { LinkButton } from "../ui/button.tsx";
import { Card, Stat, Stats } from "../ui/card.tsx";
import { Loaded } from "../ui/states.tsx";
import { Outcome } from "./outcome.tsx";
import { VerificationCard } from "./verification.tsx";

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
        <Loaded query={receipt}>
          {(loaded) => (
            <Bill receipt={loaded} sessionId={session.id} reader="driver">
              <LinkButton href={`/sessions/${session.id}/receipt`} icon={Printer}>
                Receipt for expenses
              </LinkButton>
            </Bill>
          )}
        </Loaded>
      </div>
      <div className="stack">
        {receipt.data && <VerificationCard receipt={receipt.data} />}
        {chart}
      </div>
    </div>
  );
}
