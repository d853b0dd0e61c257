import "./registry.css";
import { Plus, X } from "lucide-react";
import type { ReactNode } from "react";
import { useLocation } from "wouter";
import type { VehicleRequest } from "../../backend/api/schemas/vehicle.ts";
import { PORT_TYPES } from "../../backend/domain/sessions/card.ts";
import { VEHICLE_LIMITS as LIMITS } from "../../backend/domain/vehicles/vehicle.ts";
import type { VehicleView } from "../../backend/sdk/index.ts";
import { callApi } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { useCards } from "../driver/use-cards.ts";
import { useTimes } from "../format/times.ts";
import { Button, SubmitButton } from "../ui/button.tsx";
import { Checklist } from "../ui/checklist.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Checkbox, Field, Select } from "../ui/field.tsx";
import { KiloField, kiloText, readKilo } from "../ui/number-fields.tsx";
import { useDraft } from "../ui/use-draft.ts";

type Port = Pick<VehicleView["ports"][number], "macAddress" | "type">;

const NEW_PORT: Port = { macAddress: "", type: null };
const TYPES = [{ value: "" as const, label: "Any" }, ...PORT_TYPES.map((value) => ({ value, label: value }))];

/** Without a vehicle it adds one, and opens its settings. */
export function VehicleDialog({ vehicle, onClose }: { vehicle?: VehicleView; onClose(): void }): ReactNode {
  const { timeZone } = useTimes();
  const [, navigate] = useLocation();
  const cards = useCards().data ?? [];
  const free = cards.filter(({ kind, vehicleId }) => kind !== "vehicle" && (!vehicleId || vehicleId === vehicle?.id));
  const [draft, bind] = useDraft({
    name: vehicle?.name ?? "",
    model: vehicle?.model ?? "",
    plate: vehicle?.plate ?? "",
    battery: kiloText(vehicle?.batteryWh),
    ac: kiloText(vehicle?.maxAcPowerW),
    dc: kiloText(vehicle?.maxDcPowerW),
    least: kiloText(vehicle?.minPowerW),
    canResume: vehicle?.canResume ?? true,
    ports: vehicle?.ports.length ? vehicle.ports.map(({ macAddress, type }) => ({ macAddress, type })) : [NEW_PORT],
    cardIds: vehicle?.cardIds ?? [],
    notes: vehicle?.notes ?? "",
  });

  const body: VehicleRequest = {
    name: draft.name,
    model: draft.model.trim() || null,
    plate: draft.plate.trim() || null,
    batteryWh: readKilo(draft.battery),
    maxAcPowerW: readKilo(draft.ac),
    maxDcPowerW: readKilo(draft.dc),
    minPowerW: readKilo(draft.least),
    canResume: draft.canResume,
    ports: draft.ports.filter(({ macAddress }) => macAddress.trim()),
    cardIds: draft.cardIds,
    notes: draft.notes.trim() || null,
  };
  const saving = useAction(
    () =>
      vehicle
        ? callApi("PATCH /api/customer/vehicles/{id}", { params: { id: vehicle.id }, body })
        : callApi("POST /api/customer/vehicles", { body: { ...body, smartCharging: { timeZone } } }),
    {
      done: vehicle ? "Saved" : "Added",
      onDone: ({ id }) => (vehicle ? onClose() : navigate(`/vehicles/${id}/settings`)),
    },
  );

  return (
    <Dialog title={vehicle ? "Edit the vehicle" : "Add a vehicle"} onSubmit={saving.mutate} onClose={onClose}>
      <div className="field-pair">
        <Field label="Name" required maxLength={LIMITS.name} {...bind("name")} />
        <Field label="Plate" maxLength={LIMITS.plate} {...bind("plate")} />
      </div>
      <div className="field-pair">
        <Field label="Model" maxLength={LIMITS.model} {...bind("model")} />
        <KiloField label="Battery size" unit="kWh" range={LIMITS.batteryWh} {...bind("battery")} />
      </div>
      <div className="field-pair">
        <KiloField label="Max AC power" unit="kW" range={LIMITS.maxAcPowerW} {...bind("ac")} />
        <KiloField label="Max DC power" unit="kW" range={LIMITS.maxDcPowerW} {...bind("dc")} />
      </div>
      <KiloField
        label="Least power"
        unit="kW"
        hint="If it stops charging below some power. A plan gives it this or nothing."
        range={LIMITS.minPowerW}
        {...bind("least")}
      />
      <Checkbox label="It charges again after a pause" checked={draft.canResume} onValue={bind("canResume").onValue} />
      <Ports {...bind("ports")} />
      {free.length > 0 && (
        <Checklist
          label="Cards that stand for it"
          hint="An AC charger sees no MAC address, and knows the vehicle by one of these."
          options={free.map(({ id, name }) => ({ value: id, label: name }))}
          {...bind("cardIds")}
        />
      )}
      <Field label="Notes" maxLength={LIMITS.notes} {...bind("notes")} />
      <SubmitButton label={vehicle ? "Save" : "Add"} action={saving} size="large" />
    </Dialog>
  );
}

function Ports({ value: ports, onValue }: { value: Port[]; onValue(ports: Port[]): void }): ReactNode {
  return (
    <fieldset className="field-group">
      <legend>Charging ports</legend>
      <p className="note">A fast charger knows the vehicle by its port, and charges it from your deposit.</p>
      {[...ports.entries()].map(([at, port]) => (
        <div key={at} className="port-fields">
          <Field
            label="MAC address"
            placeholder="A4:53:EE:01:02:03"
            pattern="\s*([Vv][Ii][Dd]:)?([\dA-Fa-f]{2}[:.\-\s]?){6}\s*"
            title="12 hex digits"
            spellCheck={false}
            value={port.macAddress}
            onValue={(macAddress) => onValue(ports.with(at, { ...port, macAddress }))}
          />
          <Select
            label="Plug"
            options={TYPES}
            value={port.type ?? ""}
            onValue={(type) => onValue(ports.with(at, { ...port, type: type || null }))}
          />
          <Button
            size="small"
            variant="quiet"
            icon={X}
            aria-label={`Remove port ${at + 1}`}
            onClick={() => onValue(ports.toSpliced(at, 1))}
          />
        </div>
      ))}
      {ports.length < LIMITS.ports && (
        <Button size="small" icon={Plus} onClick={() => onValue([...ports, NEW_PORT])}>
          Another port
        </Button>
      )}
    </fieldset>
  );
}
