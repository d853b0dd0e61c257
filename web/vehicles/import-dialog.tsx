import "./registry.css";
import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import type { FleetReportView } from "../../backend/api/routes/customer/fleet.ts";
import { pathOf } from "../../backend/sdk/call.ts";
import { callApi } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { kw, kwh } from "../format/quantities.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { DownloadButton } from "../ui/download.tsx";
import { Field } from "../ui/field.tsx";
import { ErrorNotice, Notice } from "../ui/notice.tsx";

const PREVIEWED = 5;

function upload(file: Blob, dryRun: boolean): Promise<FleetReportView> {
  return callApi("POST /api/customer/vehicles/import", { query: { dryRun }, body: file });
}

/** Keeps the bytes that it checked, so that what is imported is what was shown. */
async function check(chosen: File): Promise<FleetReportView & { file: Blob }> {
  // The server tells a workbook from CSV by its content, so one media type serves for both.
  const file = new Blob([await chosen.arrayBuffer()], { type: "text/csv" });
  return { ...(await upload(file, true)), file };
}

export function ImportDialog({ onClose }: { onClose(): void }): ReactNode {
  const checking = useMutation({ mutationFn: check });
  const importing = useAction((file: Blob) => upload(file, false), { done: "Imported", onDone: onClose });
  const report = checking.data;
  return (
    <Dialog
      title="Import a fleet"
      description="An Excel or CSV file with a vehicle in each row. You see how it reads before anything is added."
      onClose={onClose}
    >
      <Field
        label="Excel or CSV file"
        type="file"
        accept=".csv,.tsv,.txt,.xlsx"
        // The same file, once mended, would otherwise be no change.
        onClick={({ currentTarget }) => {
          currentTarget.value = "";
        }}
        onChange={({ target }) => {
          importing.reset();
          if (target.files?.[0]) checking.mutate(target.files[0]);
        }}
      />
      {checking.isPending && <Notice>Checking the file…</Notice>}
      {report && (report.faults.length > 0 ? <Faults {...report} /> : <Preview {...report} />)}
      {report?.notes.map((note) => (
        <Notice key={note}>{note}</Notice>
      ))}
      <ErrorNotice error={checking.error ?? importing.error} />
      {report?.faults.length === 0 ? (
        <Button variant="primary" size="large" busy={importing.isPending} onClick={() => importing.mutate(report.file)}>
          Import {report.vehicles.length} {report.vehicles.length === 1 ? "vehicle" : "vehicles"}
        </Button>
      ) : (
        <DownloadButton path={pathOf("GET /api/customer/vehicles/import/template.csv")}>
          Download the template
        </DownloadButton>
      )}
    </Dialog>
  );
}

function Faults({ faults }: FleetReportView): ReactNode {
  return (
    <Notice tone="bad" title="Mend these lines, and choose the file again">
      {faults.map(({ line, message }) => (
        <p key={line}>
          Line {line}: {message}
        </p>
      ))}
    </Notice>
  );
}

function Preview({ vehicles }: FleetReportView): ReactNode {
  return (
    <ul className="entries">
      {vehicles
        .slice(0, PREVIEWED)
        .map(({ line, name, plate, batteryWh, maxAcPowerW: ac, maxDcPowerW: dc, ports = [] }) => {
          const facts = [plate, batteryWh && kwh(batteryWh), ac && `${kw(ac)} AC`, dc && `${kw(dc)} DC`];
          return (
            <li key={line}>
              <div>
                <strong>{name}</strong>
                <p className="note">
                  {[...facts, ...ports.map((port) => port.macAddress)].filter(Boolean).join(" · ")}
                </p>
              </div>
            </li>
          );
        })}
      {vehicles.length > PREVIEWED && <li className="note">And {vehicles.length - PREVIEWED} more</li>}
    </ul>
  );
}
