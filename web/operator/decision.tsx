import { type ReactNode, useState } from "react";
import type { DecisionBody, TermsView } from "../../backend/api/routes/admin/sessions.ts";
import { smallest } from "../../backend/domain/pricing/amount.ts";
import { price } from "../../backend/domain/pricing/price.ts";
import { NO_USAGE, type Usage } from "../../backend/domain/pricing/tariff.ts";
import type { SessionView } from "../../backend/sdk/index.ts";
import { callApi } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { useApi } from "../api/use-api.ts";
import { money, roundShares } from "../format/money.ts";
import { duration, kwh } from "../format/quantities.ts";
import { useTimes } from "../format/times.ts";
import { tariffOf } from "../tariffs/draft.ts";
import { SubmitButton } from "../ui/button.tsx";
import { Card, Fact, Facts } from "../ui/card.tsx";
import { Field, Form, Segments } from "../ui/field.tsx";
import { Loaded } from "../ui/states.tsx";
import { type Figures, figuresOf, readFigures } from "./ruling.ts";

const ACTIONS = {
  accept: { value: "accept", label: "Accept", means: "Bill what the readings prove. Doubt favours the driver." },
  change: { value: "change", label: "Change", means: "Bill other figures, such as those of the charger's own log." },
  waive: { value: "waive", label: "Waive", means: "Bill nothing. The owner earns nothing from this charge." },
} as const;

const FIELDS: [keyof Figures, string, string][] = [
  ["energyWh", "Energy", "kWh"],
  ["chargingSeconds", "Charging", "min"],
  ["idleSeconds", "Idle", "min"],
];

export function Decision({ session }: { session: SessionView }): ReactNode {
  const { id, heldUntil } = session;
  const { dateTime } = useTimes();
  const terms = useApi("GET /api/admin/sessions/{id}/terms", { params: { id }, live: [{ type: "session", id }] });
  return (
    <Card title="Decide" description={heldUntil && `Left alone, it is accepted on ${dateTime(heldUntil)}.`}>
      <Loaded query={terms}>{(loaded) => <DecisionForm session={session} terms={loaded} />}</Loaded>
    </Card>
  );
}

function DecisionForm({ session, terms }: { session: SessionView; terms: TermsView }): ReactNode {
  const [action, setAction] = useState<keyof typeof ACTIONS>("accept");
  const [edits, setEdits] = useState<Partial<Figures>>({});
  const [note, setNote] = useState("");
  const figures = { ...figuresOf(session), ...edits };
  const changed = readFigures(figures, session, terms);
  const usage = { accept: session, change: changed.usage, waive: NO_USAGE }[action];
  const full = usage && price(tariffOf(terms.tariff), usage);
  const cost = full === undefined ? undefined : smallest(full, BigInt(session.budget));

  const body: DecisionBody = action === "change" ? { action, usage: changed.usage ?? {} } : { action };
  const deciding = useAction(
    () =>
      callApi("POST /api/admin/sessions/{id}/decide", {
        params: { id: session.id },
        body: { ...body, note: note.trim() || undefined },
      }),
    {
      done: "Decided, and sent to the chain",
    },
  );

  return (
    <Form onSubmit={() => usage && !deciding.isPending && deciding.mutate()}>
      <Segments label="Decision" value={action} options={Object.values(ACTIONS)} onValue={setAction} />
      <p className="note">{ACTIONS[action].means}</p>
      {action === "change" && (
        <div className="fields">
          {FIELDS.map(([name, label, unit]) => (
            <Field
              key={name}
              label={label}
              unit={unit}
              value={figures[name]}
              error={changed.errors[name]}
              inputMode="decimal"
              onValue={(text) => setEdits({ ...edits, [name]: text })}
            />
          ))}
        </div>
      )}
      {usage && full !== undefined && cost !== undefined && (
        <Result session={session} usage={usage} cost={cost} shortfall={full - cost} />
      )}
      <Field
        label="Note"
        hint="Optional. The driver sees it on the receipt."
        maxLength={500}
        value={note}
        onValue={setNote}
      />
      <SubmitButton
        label={cost === undefined ? "Settle" : `Settle at ${money(cost)}`}
        action={deciding}
        size="large"
        disabled={!usage}
      />
      <p className="note">A settlement is final.</p>
    </Form>
  );
}

function Result(props: { session: SessionView; usage: Usage; cost: bigint; shortfall: bigint }): ReactNode {
  const { session, usage, cost, shortfall } = props;
  const [, rest] = roundShares([cost, BigInt(session.budget) - cost]);
  return (
    <div className="well" aria-live="polite">
      <Facts>
        <Fact label="Billed">
          {kwh(usage.energyWh)} in {duration(usage.chargingSeconds + usage.idleSeconds)}
        </Fact>
        <Fact label={session.funding === "deposit" ? "Stays in the deposit" : "Refund"}>{money(rest)}</Fact>
        {shortfall > 0n && (
          <Fact label="Not covered" detail="The owner's loss">
            {money(shortfall)}
          </Fact>
        )}
        <Fact total label="The driver pays">
          {money(cost)}
        </Fact>
      </Facts>
    </div>
  );
}
