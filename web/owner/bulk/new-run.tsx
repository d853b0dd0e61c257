import "../commands/commands.css";
import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { useLocation } from "wouter";
import type { OwnedStationView as Station } from "../../../backend/api/schemas/station.ts";
import { standingForCommand } from "../../../backend/domain/access/staff.ts";
import { callApi } from "../../api/client.ts";
import { canRead } from "../../api/live.ts";
import { useAction } from "../../api/use-action.ts";
import { Button, SubmitButton } from "../../ui/button.tsx";
import { Card } from "../../ui/card.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { Checkbox, Select } from "../../ui/field.tsx";
import { SearchField } from "../../ui/search-field.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Fields } from "../commands/fields.tsx";
import { inputOf, type Values } from "../commands/form.ts";
import { FORMS, type FormName } from "../commands/forms.ts";
import { useMay, useOwner } from "../staff/employer.ts";

const COMMANDS = Object.entries(FORMS).map(([value, { title }]) => ({ value: value as FormName, label: title }));

async function readAllStations(): Promise<Station[]> {
  const stations: Station[] = [];
  for (let hasMore = true; hasMore; ) {
    const page = await callApi("GET /api/owner/stations", { query: { limit: 200, offset: stations.length } });
    stations.push(...page.items);
    hasMore = page.hasMore;
  }
  return stations;
}

export function NewRun(): ReactNode {
  const [, navigate] = useLocation();
  const stations = useQuery({
    queryKey: ["every station", useOwner()],
    queryFn: readAllStations,
    enabled: canRead.use(),
    meta: { live: ["admission"] },
  });
  const [command, setCommand] = useState<FormName>("restart");
  const [values, setValues] = useState<Values>({});
  const [stationIds, setStationIds] = useState<string[]>([]);
  const [isAsking, setAsking] = useState(false);
  const may = useMay();
  const commands = COMMANDS.filter(({ value }) => may(standingForCommand(value)));
  const { title, description, fields, isDrastic } = FORMS[command];
  const count = `${stationIds.length} ${stationIds.length === 1 ? "station" : "stations"}`;
  const confirmed = values.confirm === "true" && { confirm: true };
  const sending = useAction(
    () =>
      callApi("POST /api/owner/bulk-runs", {
        body: { command, stationIds, input: { ...inputOf(fields, values), ...confirmed } },
      }),
    { onDone: ({ id }) => navigate(`/owner/bulk-runs/${id}`) },
  );
  const choose = (name: FormName): void => {
    setCommand(name);
    setValues({});
  };
  return (
    <div className="columns">
      <Card title="Stations">
        <Loaded query={stations}>{(all) => <Choice all={all} chosen={stationIds} onChosen={setStationIds} />}</Loaded>
      </Card>
      <Card title="Command" onSubmit={() => (isDrastic ? setAsking(true) : sending.mutate())}>
        <Select label="What to send" hint={description} value={command} options={commands} onValue={choose} />
        <Fields fields={fields} values={values} onValues={setValues} />
        {command === "set-configuration" && (
          <Checkbox
            label="Even if it could cost me energy, or disconnect a charger"
            checked={values.confirm === "true"}
            onValue={(isConfirmed) => setValues({ ...values, confirm: String(isConfirmed) })}
          />
        )}
        <SubmitButton
          label={`Send to ${count}`}
          action={sending}
          error={isAsking ? null : sending.error}
          variant={isDrastic ? "danger" : "primary"}
          disabled={stationIds.length === 0}
        />
      </Card>
      {isAsking && (
        <Dialog
          title={`${title}: ${count}?`}
          description={description}
          onSubmit={sending.mutate}
          onClose={() => setAsking(false)}
        >
          <p>It goes to all of them at once, and cannot be called back.</p>
          <Button onClick={() => setAsking(false)}>Do not send it</Button>
          <SubmitButton label={`Yes, send it to ${count}`} action={sending} variant="danger" />
        </Dialog>
      )}
    </div>
  );
}

function Choice({
  all,
  chosen,
  onChosen,
}: {
  all: Station[];
  chosen: string[];
  onChosen(ids: string[]): void;
}): ReactNode {
  const [search, setSearch] = useState("");
  const found = all.filter(({ id, name }) => `${name} ${id}`.toLowerCase().includes(search.toLowerCase()));
  const chosenSet = new Set(chosen);
  const mark = (stations: Station[], isChosen: boolean): void => {
    const ids = new Set(stations.map(({ id }) => id));
    onChosen([...chosen.filter((id) => !ids.has(id)), ...(isChosen ? ids : [])]);
  };
  if (all.length === 0) return <p className="muted">You have no stations yet.</p>;
  return (
    <>
      <SearchField label="Search by name or id" onSearch={setSearch} />
      <div className="choices">
        <Checkbox
          label={search ? `All ${found.length} that match` : `All ${found.length}`}
          checked={found.length > 0 && found.every(({ id }) => chosenSet.has(id))}
          onValue={(isChosen) => mark(found, isChosen)}
        />
        {found.map((station) => (
          <Checkbox
            key={station.id}
            label={station.online ? station.name : `${station.name} (offline)`}
            checked={chosenSet.has(station.id)}
            onValue={(isChosen) => mark([station], isChosen)}
          />
        ))}
      </div>
    </>
  );
}
