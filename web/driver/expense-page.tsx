import "./expense.css";
import { Printer } from "lucide-react";
import type { ReactNode } from "react";
import { useParams } from "wouter";
import type { DriversSessionView } from "../../backend/api/schemas/session.ts";
import { CHG, toCurrency } from "../../backend/domain/pricing/currency.ts";
import { includedTax } from "../../backend/domain/pricing/tax.ts";
import { ApiError } from "../../backend/sdk/client.ts";
import type { Receipt } from "../../backend/sdk/index.ts";
import type { ReplyOf } from "../api/client.ts";
import { useProfile } from "../api/profile.ts";
import { stored } from "../api/stored.ts";
import { useApi } from "../api/use-api.ts";
import { exactMoney, shownCurrency, usualDecimals } from "../format/money.ts";
import { kwh } from "../format/quantities.ts";
import { zoneName } from "../format/time-zones.ts";
import { useTimes } from "../format/times.ts";
import { BillLines } from "../sessions/bill.tsx";
import { SignInCard } from "../shell/guard.tsx";
import { Button } from "../ui/button.tsx";
import { Fact, Facts } from "../ui/card.tsx";
import { TextArea } from "../ui/field.tsx";
import { Notice } from "../ui/notice.tsx";
import { Page } from "../ui/page.tsx";
import { Loaded } from "../ui/states.tsx";
import { useSessionToken } from "./own-sessions.ts";

type Sale = ReplyOf<"GET /api/customer/sessions/{id}/sale">;

/** By wallet. It stays in this browser. */
const buyers = stored<Record<string, string>>("buyers", {});

export default function ExpensePage(): ReactNode {
  const { id } = useParams<{ id: string }>();
  const options = { params: { id }, token: useSessionToken(id) };
  const session = useApi("GET /api/customer/sessions/{id}", options);
  const enabled = session.data !== undefined;
  const receipt = useApi("GET /api/customer/sessions/{id}/receipt", { ...options, enabled, isConstant: true });
  const sale = useApi("GET /api/customer/sessions/{id}/sale", { ...options, enabled });
  const me = useProfile().data;
  const needsSignIn = !me && session.error instanceof ApiError && session.error.status === 401;
  const printButton = receipt.data && sale.data && (
    <Button variant="primary" icon={Printer} onClick={() => print()}>
      Print
    </Button>
  );
  return (
    <Page
      title="Receipt for expenses"
      back={{ href: `/sessions/${id}`, label: "The charge" }}
      actions={printButton}
      narrow
    >
      {needsSignIn ? (
        <SignInCard />
      ) : (
        <Loaded query={session}>
          {(charge) => (
            <Loaded query={sale}>
              {(sold) => (
                <Loaded query={receipt}>{(bill) => <Expense session={charge} sale={sold} receipt={bill} />}</Loaded>
              )}
            </Loaded>
          )}
        </Loaded>
      )}
    </Page>
  );
}

function Expense({ session, sale, receipt }: { session: DriversSessionView; sale: Sale; receipt: Receipt }): ReactNode {
  const { seller, location } = sale;
  const { startedAt, endedAt, vehicleName } = session;
  const { date, dateTime, timeZone } = useTimes();
  const driver = session.driver ?? "";
  const all = buyers.use();
  const buyer = all[driver] ?? "";
  return (
    <>
      {!seller && (
        <Notice tone="warn" title="The seller has given no name, address or tax id">
          Ask the station's owner to add them. They will then appear here.
        </Notice>
      )}
      <article className="card stack paper" aria-label="Receipt">
        <header>
          <h2>Receipt for charging an electric vehicle</h2>
          <p className="note">
            {date(receipt.settledAt)} · No. <code>{session.id}</code>
          </p>
        </header>
        <div className="parties">
          <section>
            <h3>Seller</h3>
            {seller ? (
              <p className="paragraphs">{`${seller.name}\n${seller.address}`}</p>
            ) : (
              <code>{session.owner}</code>
            )}
            {seller?.taxId && <p className="breakable">Tax id {seller.taxId}</p>}
          </section>
          <section>
            <h3>Buyer</h3>
            <p className="paragraphs">{buyer}</p>
            <code>{driver}</code>
          </section>
        </div>
        <Facts>
          <Fact label="Station" detail={[location?.name, location?.address].filter(Boolean).join(", ")}>
            {session.stationName}, connector {session.connectorId}
          </Fact>
          {vehicleName && <Fact label="Vehicle">{vehicleName}</Fact>}
          {startedAt && (
            <Fact label="Began" detail={`${zoneName(timeZone)} time`}>
              {dateTime(startedAt)}
            </Fact>
          )}
          {endedAt && <Fact label="Ended">{dateTime(endedAt)}</Fact>}
          <Fact label="Energy billed">{kwh(session.energyWh)}</Fact>
        </Facts>
        <h3>Price</h3>
        <Facts>
          <BillLines receipt={receipt} total="Total paid" />
          <Tax sale={sale} receipt={receipt} />
        </Facts>
        <p className="note">
          Paid on chain {receipt.chainId}, in transaction <code>{receipt.transactionHash}</code>
        </p>
      </article>
      <TextArea
        prose
        label="Buyer's name and address"
        hint="Optional. It is kept in this browser, and sent nowhere."
        rows={3}
        maxLength={500}
        value={buyer}
        onValue={(text) => buyers.set({ ...all, [driver]: text })}
      />
    </>
  );
}

/** It is worked out from the total as that is printed, so that a reader who checks it gets the same. */
function Tax({ sale: { seller }, receipt: { cost } }: { sale: Sale; receipt: Receipt }): ReactNode {
  const percent = seller?.taxPercent ?? null;
  if (percent === null) return <Fact label="Tax">Not stated by the seller</Fact>;
  const lastDigit = 10n ** BigInt(18 - usualDecimals(cost));
  const total = toCurrency(BigInt(cost), shownCurrency()) / lastDigit;
  const tax = includedTax(total, percent);
  const printed = (digits: bigint): string =>
    exactMoney(digits * lastDigit, 18, { ...CHG, code: shownCurrency().code });
  return (
    <>
      <Fact label={`Tax included, at ${percent}%`}>{printed(tax)}</Fact>
      <Fact label="Without tax">{printed(total - tax)}</Fact>
    </>
  );
}
