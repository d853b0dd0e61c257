import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import type { EndpointRequest } from "../../backend/api/schemas/vehicle.ts";
import type { VehicleView } from "../../backend/sdk/index.ts";
import { callApi } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Field, Select } from "../ui/field.tsx";
import { ErrorNotice, Notice } from "../ui/notice.tsx";
import { useDraft } from "../ui/use-draft.ts";

const UNITS = { percent: "0 to 100", fraction: "0 to 1" };

export function EndpointDialog({ vehicle, onClose }: { vehicle: VehicleView; onClose(): void }): ReactNode {
  const saved = vehicle.chargeEndpoint;
  const params = { id: vehicle.id };
  const [{ url, path, unit, name, secret }, bind] = useDraft({
    url: saved?.url ?? "",
    path: saved?.path ?? "",
    unit: saved?.unit ?? "percent",
    name: saved?.headerName ?? "",
    secret: "",
  });
  const hasHeader = name.trim() !== "" || secret !== "";
  const header = { name: name.trim() || "Authorization", value: secret || undefined };
  const body: EndpointRequest = { url, path, unit, header: hasHeader ? header : null };

  const testing = useMutation({
    mutationFn: (tested: EndpointRequest) =>
      callApi("POST /api/customer/vehicles/{id}/charge-endpoint/test", { params, body: tested }),
  });
  const saving = useAction(() => callApi("PUT /api/customer/vehicles/{id}/charge-endpoint", { params, body }), {
    done: "Saved",
    onDone: onClose,
  });
  const removing = useAction(() => callApi("DELETE /api/customer/vehicles/{id}/charge-endpoint", { params }), {
    done: "Disconnected",
    onDone: onClose,
  });
  const isTested = JSON.stringify(testing.variables) === JSON.stringify(body);
  const answer = isTested ? testing.data : undefined;

  return (
    <Dialog
      title="Read the charge from a URL"
      description="Such as your home automation's or your fleet's telematics."
      onSubmit={saving.mutate}
      onClose={onClose}
    >
      <Field label="URL" type="url" required maxLength={2000} placeholder="https://" {...bind("url")} />
      <div className="field-pair">
        <Field
          label="Path in the reply"
          maxLength={200}
          placeholder="battery.level"
          spellCheck={false}
          {...bind("path")}
        />
        <Select label="Scale" options={UNITS} {...bind("unit")} />
      </div>
      <div className="field-pair">
        <Field label="Header" maxLength={100} placeholder="Authorization" hint="If it needs one." {...bind("name")} />
        <Field
          label="Secret value"
          type="password"
          autoComplete="new-password"
          hint={saved?.headerName ? "Empty keeps the saved one." : "Never shown again."}
          {...bind("secret")}
        />
      </div>
      {answer && (
        <Notice tone={answer.failure ? "warn" : "good"}>
          {answer.failure ?? `It works: the battery is at ${answer.percent}%.`}
        </Notice>
      )}
      <ErrorNotice error={saving.error ?? removing.error ?? (isTested ? testing.error : null)} />
      <div className="field-pair">
        <Button
          busy={testing.isPending}
          onClick={({ currentTarget }) => currentTarget.form?.reportValidity() && testing.mutate(body)}
        >
          Test
        </Button>
        <Button type="submit" variant="primary" busy={saving.isPending}>
          Save
        </Button>
      </div>
      {saved && (
        <Button variant="danger" runs={removing}>
          Disconnect
        </Button>
      )}
    </Dialog>
  );
}
