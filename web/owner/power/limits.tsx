import { Trash2 } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { ProfileView } from "../../../backend/stations/power/views.ts";
import { useAction } from "../../api/use-action.ts";
import { duration } from "../../format/quantities.ts";
import { Button, SubmitButton } from "../../ui/button.tsx";
import { Card, Fact, Facts } from "../../ui/card.tsx";
import { Field, Form, Select } from "../../ui/field.tsx";
import { ErrorNotice } from "../../ui/notice.tsx";
import { sendCommand } from "../commands/send.ts";
import { Only } from "../staff/only.tsx";
import { connectorOptions, type PowerProps, placeName, rate } from "./words.ts";

const UNITS = { kW: "kW", A: "A per phase" };
const PHASES = ["1", "2", "3"].map((value) => ({ value, label: value }));

export function Limits({ station, power }: PowerProps): ReactNode {
  const limits = power.profiles.filter(({ origin }) => origin === "limit");
  const lifting = useAction(
    ({ id }: ProfileView) => sendCommand(station.id, "clear-charging-profiles", { profileId: id }),
    {
      done: "The limit is lifted",
    },
  );
  return (
    <Card title="Limits" description="A limit holds until you lift it. The station's is shared by its connectors.">
      {limits.length > 0 && (
        <Facts>
          {limits.map((limit) => (
            <Fact key={limit.id} label={placeName(limit)} detail={conversion(limit, power.supply.voltageV)}>
              <span className="copyable">
                {describeLimit(limit)}
                <Only standing="operate">
                  <Button
                    variant="quiet"
                    size="small"
                    icon={Trash2}
                    disabled={!station.online}
                    busy={lifting.isPending && lifting.variables.id === limit.id}
                    aria-label={`Lift the limit: ${placeName(limit)}`}
                    onClick={() => lifting.mutate(limit)}
                  />
                </Only>
              </span>
            </Fact>
          ))}
        </Facts>
      )}
      <ErrorNotice error={lifting.error} />
      <Only standing="operate">
        <LimitForm station={station} power={power} />
      </Only>
    </Card>
  );
}

/** A delayed limit is its profile's last period. */
function describeLimit({ unit, periods }: ProfileView): string {
  const { limit = 0, startSeconds = 0 } = periods.at(-1) ?? {};
  return startSeconds > 0 ? `${rate(limit, unit)}, ${duration(startSeconds)} into a charge` : rate(limit, unit);
}

function conversion({ unit, periods }: ProfileView, voltageV: number): string | undefined {
  const period = periods.at(-1);
  if (unit === "W" || !period?.limit || !period.phases) return undefined;
  return `${rate(period.limit * period.phases * voltageV, "W")} at ${period.phases} × ${voltageV}\u00a0V`;
}

function LimitForm({ station, power: { sessions, supply } }: PowerProps): ReactNode {
  const [place, setPlace] = useState("0");
  const [text, setText] = useState("");
  const [unit, setUnit] = useState<"kW" | "A">("kW");
  const [phases, setPhases] = useState(String(supply.phases));
  const [voltage, setVoltage] = useState(String(supply.voltageV));
  const [isTried, setTried] = useState(false);

  const running = sessions.map(({ id, connectorId }) => ({
    value: id,
    label: placeName({ purpose: "session", connectorId }),
  }));
  const places = [...connectorOptions(station), ...running];
  // A limit that was meant for a session must never fall on the whole station.
  if (!places.some(({ value }) => value === place)) places.push({ value: place, label: "A session that has ended" });
  const isConnector = /^\d+$/.test(place);
  const isSound = /^\d+([.,]\d{1,2})?$/.test(text.trim());
  const setting = useAction(
    () =>
      sendCommand(station.id, "set-power-limit", {
        connectorId: isConnector ? Number(place) || undefined : undefined,
        sessionId: isConnector ? undefined : place,
        limit: Number(text.replace(",", ".")),
        unit,
        phases: Number(phases),
        voltageV: Number(voltage),
      }),
    { done: "The charger has accepted the limit", onDone: () => setText("") },
  );
  const submit = (): void => {
    setTried(!isSound);
    if (isSound) setting.mutate();
  };

  return (
    <Form onSubmit={submit}>
      <Select label="Limit for" value={place} options={places} onValue={setPlace} />
      <div className="fields">
        <Field
          label="At most"
          inputMode="decimal"
          hint="0 pauses the charge."
          error={isTried && !isSound ? "Enter a number, such as 7.4." : undefined}
          value={text}
          onValue={setText}
        />
        <Select label="Unit" value={unit} options={UNITS} onValue={setUnit} />
      </div>
      <details className="power-supply">
        <summary className="note">{`Converted if the charger needs it, at ${phases} × ${voltage}\u00a0V`}</summary>
        <div className="fields">
          <Select label="Phases" value={phases} options={PHASES} onValue={setPhases} />
          <Field label="Phase to neutral" unit="V" inputMode="numeric" value={voltage} onValue={setVoltage} />
        </div>
      </details>
      <SubmitButton label="Set the limit" action={setting} disabled={!station.online} />
    </Form>
  );
}
