import "../commands/commands.css";
import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { useLocation } from "wouter";
import type { OwnedStationView as Station } from "../../../backend/api/schemas/station.ts";
import { callApi } from "../../api/client.ts";
import { canRead } from "../../api/live.ts";
import { useAction } from "../../api/use-action.ts";
import { SubmitButton } from "../../ui/button.tsx";
import { Card } from "../../ui/card.tsx";
import { Checkbox, Select } from "../../ui/field.tsx";
import { SearchField } from "../../ui/search-field.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Fields } from "../commands/fields.tsx";
import { inputOf, type Values } from "../commands/form.ts";
import { FORMS, type FormName } from "../commands/forms.ts";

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
    queryKey: ["every station"],
    queryFn: readAllStations,
    enabled: canRead.use(),
    meta: { live: ["admission"] },
  });
  const [command, setCommand] = useState<FormName>("restart");
  const [values, setValues] = useState<Values>({});
  const [stationIds, setStationIds] = useState<string[]>([]);
  const { description, fields, isDrastic } = FORMS[command];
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
      <Card title="Command" onSubmit={sending.mutate}>
        <Select label="What to send" hint={description} value={command} options={COMMANDS} onValue={choose} />
        <Fields fields={fields} values={values} onValues={setValues} />
        {command === "set-configuration" && (
          <Checkbox
            label="Even if it could cost me energy, or disconnect a charger"
            checked={values.confirm === "true"}
            onValue={(isConfirmed) => setValues({ ...values, confirm: String(isConfirmed) })}
          />
        )}
        <SubmitButton
          label={`Send to ${stationIds.length} ${stationIds.length === 1 ? "station" : "stations"}`}
          action={sending}
          variant={isDrastic ? "danger" : "primary"}
          disabled={stationIds.length === 0}
        />
      </Card>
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
