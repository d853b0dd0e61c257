import { type ReactNode, useState } from "react";
import { useCoin } from "../../api/network.ts";
import { useAction } from "../../api/use-action.ts";
import { zoneOptions } from "../../format/time-zones.ts";
import { ActionButton, Button, SubmitButton } from "../../ui/button.tsx";
import { Card } from "../../ui/card.tsx";
import { Field, Select } from "../../ui/field.tsx";
import { ErrorNotice, Notice } from "../../ui/notice.tsx";
import { sendCall } from "../../wallet/wallet.ts";
import { changeStation, type StationProps } from "../stations.ts";
import { MeterKeys } from "./meter-keys.tsx";
import { Plugs } from "./plugs.tsx";

export default function Settings({ station }: StationProps): ReactNode {
  const [name, setName] = useState(station.name);
  const [timeZone, setTimeZone] = useState(station.timeZone);
  const saving = useAction(() => changeStation(station.id, { name, timeZone }), { done: "Saved" });
  return (
    <div className="columns">
      <div className="stack">
        <Card title="Name and place" onSubmit={saving.mutate}>
          <Field
            label="Name"
            hint="Drivers search for it by this."
            required
            maxLength={100}
            value={name}
            onValue={setName}
          />
          <Select label="Time zone" value={timeZone} options={zoneOptions(timeZone)} onValue={setTimeZone} />
          <SubmitButton label="Save" action={saving} />
        </Card>
        <Availability key={String(station.active)} station={station} />
        <Archive station={station} />
      </div>
      <div className="stack">
        <Plugs station={station} />
        <MeterKeys station={station} />
      </div>
    </div>
  );
}

function Availability({ station: { key, owner, active } }: StationProps): ReactNode {
  const coin = useCoin();
  const switching = useAction((to: boolean) =>
    sendCall({ functionName: "setStationActive", args: [key, to] }, { as: owner }),
  );
  // The server shows a change only once enough blocks have followed it.
  const isConfirming = switching.isSuccess && switching.variables !== active;
  const effect = active
    ? "Disabled, it takes no new sessions. Those that have begun go on."
    : "Drivers cannot start a session here.";
  return (
    <Card
      title={active ? "Open to drivers" : "Disabled"}
      description={`${effect} A change is one transaction, and needs a little ${coin}.`}
    >
      <ErrorNotice error={switching.error} />
      {isConfirming && <Notice>Sent. Waiting for the chain to confirm it.</Notice>}
      <Button
        variant={active ? "danger" : "plain"}
        busy={switching.isPending || isConfirming}
        onClick={() => switching.mutate(!active)}
      >
        {active ? "Disable the station" : "Enable the station"}
      </Button>
    </Card>
  );
}

function Archive({ station: { id, archived } }: StationProps): ReactNode {
  const changing = useAction(() => changeStation(id, { archived: !archived }));
  return (
    <Card
      title={archived ? "In the archive" : "Archive"}
      description="An archived station is in no list, and takes no session. Its history and earnings stay."
    >
      <ActionButton
        label={archived ? "Bring it back" : "Archive the station"}
        action={changing}
        onClick={() => changing.mutate()}
      />
    </Card>
  );
}
