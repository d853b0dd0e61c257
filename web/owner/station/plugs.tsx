import { type ReactNode, useState } from "react";
import { PLUG_TYPES, type Plug } from "../../../backend/domain/stations/plug.ts";
import { useAction } from "../../api/use-action.ts";
import { SubmitButton } from "../../ui/button.tsx";
import { Card } from "../../ui/card.tsx";
import { Checkbox } from "../../ui/field.tsx";
import { changeStation, type StationProps } from "../stations.ts";

export function Plugs({ station }: StationProps): ReactNode {
  const [plugs, setPlugs] = useState<Plug[]>(station.plugs);
  const saving = useAction(() => changeStation(station.id, { plugs }), { done: "Saved" });
  const known = new Set([...station.connectors, ...station.plugs].map(({ connectorId }) => connectorId));
  const connectorIds = known.size > 0 ? [...known].sort((a, b) => a - b) : [1];

  function checkbox(plug: Plug): ReactNode {
    const others = plugs.filter(({ connectorId, type }) => connectorId !== plug.connectorId || type !== plug.type);
    return (
      <Checkbox
        key={plug.type}
        label={plug.type}
        checked={others.length < plugs.length}
        onValue={(isOn) => setPlugs(isOn ? [...others, plug] : others)}
      />
    );
  }
  return (
    <Card title="Plugs" description="Chargers do not report theirs. Drivers search by them." onSubmit={saving.mutate}>
      {connectorIds.map((connectorId) => (
        <fieldset key={connectorId} className="field-group">
          <legend>Connector {connectorId}</legend>
          <div className="plug-types">{PLUG_TYPES.map((type) => checkbox({ connectorId, type }))}</div>
        </fieldset>
      ))}
      <SubmitButton label="Set the plugs" action={saving} variant="plain" />
    </Card>
  );
}
