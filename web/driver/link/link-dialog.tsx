import { type ReactNode, useState } from "react";
import type { CardLink } from "../../../backend/domain/sessions/card-link.ts";
import { callApi } from "../../api/client.ts";
import { useAction } from "../../api/use-action.ts";
import { useApi } from "../../api/use-api.ts";
import { SubmitButton } from "../../ui/button.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { Field, Form, Segments, Select } from "../../ui/field.tsx";
import { useDraft } from "../../ui/use-draft.ts";
import { PickField } from "../../vehicles/pick-field.tsx";
import { Cues } from "./cues.tsx";

const KINDS = { rfid: "A card", vehicle: "A car" };
const STEPS = {
  rfid: "Stand at the charger. You tap the card four times, each time when this page says so. That shows that it is yours. The charger refuses it until then.",
  vehicle:
    "It needs a charger that recognises cars, as most fast ones do. Leave the car unplugged. You plug it in three times, each time when this page says so.",
};

interface Props {
  /** The one that it will stand for. */
  vehicle?: { id: string; name: string };
  onClose(): void;
}

export function LinkDialog({ vehicle, onClose }: Props): ReactNode {
  const [draft, bind] = useDraft({
    kind: (vehicle ? "vehicle" : "rfid") as CardLink["kind"],
    name: vehicle?.name ?? "",
    stationId: "",
    connector: "",
  });
  const { kind, name, stationId } = draft;
  const station = useApi("GET /api/customer/stations/{id}", {
    params: { id: stationId },
    enabled: stationId !== "",
  }).data;
  const connectors = station?.connectors.map(({ connectorId }) => String(connectorId)) ?? [];
  const connector = connectors.includes(draft.connector) ? draft.connector : (connectors[0] ?? "");
  const connectorId = (kind === "vehicle" && Number(connector)) || null;
  const [linkId, setLinkId] = useState<string>();
  const beginning = useAction(
    () =>
      callApi("POST /api/customer/card-links", {
        body: { kind, name, stationId, connectorId, vehicleId: vehicle?.id },
      }),
    { onDone: ({ id }) => setLinkId(id) },
  );

  function close(): void {
    // If this is lost, the link runs out by itself.
    if (linkId) callApi("DELETE /api/customer/card-links/{id}", { params: { id: linkId } }).catch(() => {});
    onClose();
  }
  return (
    <Dialog title="Link at a charger" onClose={close}>
      {linkId ? (
        <Cues id={linkId} kind={kind} onAgain={() => setLinkId(undefined)} onDone={onClose} />
      ) : (
        <Form onSubmit={() => beginning.isPending || beginning.mutate()}>
          <Segments label="What to link" options={KINDS} {...bind("kind")} />
          <p className="note">{STEPS[kind]}</p>
          <Field label="Name" required maxLength={100} {...bind("name")} />
          <PickField
            label="Station"
            list="stations"
            none="Choose where you are"
            name={station?.name}
            {...bind("stationId")}
          />
          {kind === "vehicle" && connectors.length > 1 && (
            <Select
              label="Connector"
              value={connector}
              options={connectors.map((value) => ({ value, label: value }))}
              onValue={bind("connector").onValue}
            />
          )}
          <SubmitButton label="Begin" action={beginning} size="large" disabled={!station} />
        </Form>
      )}
    </Dialog>
  );
}
