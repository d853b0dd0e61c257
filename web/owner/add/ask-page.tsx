import { type ReactNode, useState } from "react";
import { useLocation } from "wouter";
import type { AdmissionView } from "../../../backend/api/schemas/admission.ts";
import type { Tariff } from "../../../backend/domain/pricing/tariff.ts";
import { STATION_ID } from "../../../backend/domain/stations/station-id.ts";
import { ApiError } from "../../../backend/sdk/client.ts";
import { callApi } from "../../api/client.ts";
import { useCoin } from "../../api/network.ts";
import { useMe } from "../../api/profile.ts";
import { useAction } from "../../api/use-action.ts";
import { zoneOptions } from "../../format/time-zones.ts";
import { useTimes } from "../../format/times.ts";
import { BLANK_TARIFF, readDraft } from "../../tariffs/draft.ts";
import { TariffFields } from "../../tariffs/fields.tsx";
import { PricePreview } from "../../tariffs/preview.tsx";
import { Button } from "../../ui/button.tsx";
import { Card, Fact, Facts } from "../../ui/card.tsx";
import { Field, Form, Select } from "../../ui/field.tsx";
import { ErrorNotice } from "../../ui/notice.tsx";
import { readKilo } from "../../ui/number-fields.tsx";
import { type StationDraft, savedDraft } from "./draft.ts";
import { Frame } from "./frame.tsx";

interface StepProps {
  draft: StationDraft;
  change(changes: Partial<StationDraft>): void;
}

const MAX_POWER_W = 16_000_000;

export default function AskPage(): ReactNode {
  const { address: owner } = useMe();
  const { timeZone } = useTimes();
  const saved = savedDraft.use();
  const blank = {
    owner,
    step: "Station",
    stationId: "",
    name: "",
    ratedKw: "",
    timeZone,
    tariff: BLANK_TARIFF,
  } as const;
  const draft: StationDraft = saved?.owner === owner ? saved : blank;
  const [refusal, setRefusal] = useState<{ stationId: string; message: string }>();
  const change = (changes: Partial<StationDraft>): void => savedDraft.set({ ...draft, ...changes });

  function onIdRefused(message: string): void {
    setRefusal({ stationId: draft.stationId, message });
    change({ step: "Station" });
  }
  if (draft.step === "Tariff") return <TariffStep draft={draft} change={change} onIdRefused={onIdRefused} />;
  return (
    <StationStep
      draft={draft}
      change={change}
      idRefusal={refusal?.stationId === draft.stationId ? refusal.message : undefined}
    />
  );
}

function StationStep({ draft, change, idRefusal }: StepProps & { idRefusal?: string }): ReactNode {
  const coin = useCoin();
  const [isChecked, setChecked] = useState(false);
  const powerW = readKilo(draft.ratedKw) ?? 0;
  const errors = {
    name: !draft.name.trim() && "Give it a name.",
    stationId:
      !STATION_ID.test(draft.stationId.trim()) && "Use up to 48 letters, digits or * = + | @ . _ - with no spaces.",
    ratedKw: !(powerW > 0 && powerW <= MAX_POWER_W) && "Enter kilowatts, such as 11 or 22.",
  };
  const bound = (name: keyof typeof errors) => ({
    value: draft[name],
    error: (isChecked && errors[name]) || undefined,
    onValue: (value: string): void => change({ [name]: value }),
  });
  const next = (): void => (Object.values(errors).some(Boolean) ? setChecked(true) : change({ step: "Tariff" }));
  return (
    <Frame step="Station" description="Tell us about your charger.">
      <div className="columns">
        <Card onSubmit={next}>
          <Field label="Name" hint="Drivers search for it by this." maxLength={100} {...bound("name")} />
          <Field
            label="Station id"
            hint="The charger's OCPP identity, often the serial number. It cannot be changed later."
            autoCapitalize="off"
            spellCheck={false}
            {...bound("stationId")}
            {...(idRefusal && { error: idRefusal })}
          />
          <Field
            label="Rated power"
            hint="The most that one connector delivers."
            unit="kW"
            inputMode="decimal"
            {...bound("ratedKw")}
          />
          <Select
            label="Time zone"
            value={draft.timeZone}
            options={zoneOptions(draft.timeZone)}
            onValue={(timeZone) => change({ timeZone })}
          />
          <Field
            label="How to reach you"
            hint="An email address or a phone number. Only the registrar and the operator see it."
            maxLength={200}
            value={draft.contact ?? ""}
            onValue={(contact) => change({ contact })}
          />
          <Button type="submit" variant="primary">
            Continue
          </Button>
        </Card>
        <Card
          title={`What needs ${coin}`}
          description="Only a transaction that you send yourself, for the network's fee."
        >
          <Facts>
            <Fact label="Adding a station" detail="All five steps, the first tariff included">
              No {coin}
            </Fact>
            <Fact label="Claiming your earnings">No {coin}</Fact>
            <Fact label="Changing the tariff later">A little {coin}</Fact>
            <Fact label="Disabling or enabling it">A little {coin}</Fact>
          </Facts>
        </Card>
      </div>
    </Frame>
  );
}

function TariffStep({ draft, change, onIdRefused }: StepProps & { onIdRefused(message: string): void }): ReactNode {
  const [, navigate] = useLocation();
  const { name, timeZone } = draft;
  const { tariff } = readDraft(draft.tariff, timeZone);
  const ratedPowerW = readKilo(draft.ratedKw) ?? 0;
  async function ask(chosen: Tariff): Promise<AdmissionView> {
    return callApi("POST /api/owner/admissions", {
      body: {
        stationId: draft.stationId.trim(),
        name,
        ratedPowerW,
        timeZone,
        tariff: chosen,
        contact: draft.contact?.trim() || null,
      },
    }).catch((error: unknown) => {
      if (error instanceof ApiError && error.status === 409) onIdRefused(error.message);
      throw error;
    });
  }
  function onDone({ id }: AdmissionView): void {
    navigate(`/owner/add/${id}`, { replace: true });
    savedDraft.set(null);
  }
  const asking = useAction(ask, { onDone });
  return (
    <Frame step="Tariff" description={`Set the price at ${name}. Leave empty what you do not charge for.`}>
      <Form onSubmit={() => tariff && !asking.isPending && asking.mutate(tariff)}>
        <div className="columns">
          <Card>
            <TariffFields draft={draft.tariff} timeZone={timeZone} onDraft={(next) => change({ tariff: next })} />
          </Card>
          <PricePreview tariff={tariff} ratedPowerW={ratedPowerW} />
        </div>
        <ErrorNotice error={asking.error} />
        <div className="row spread">
          <Button onClick={() => change({ step: "Station" })}>Back</Button>
          <Button type="submit" variant="primary" disabled={!tariff} busy={asking.isPending}>
            Request admission
          </Button>
        </div>
      </Form>
    </Frame>
  );
}
