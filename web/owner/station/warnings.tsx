import type { ReactNode } from "react";
import { Link } from "wouter";
import { Button } from "../../ui/button.tsx";
import { Notice } from "../../ui/notice.tsx";
import { useCommandDialog } from "../commands/command-dialog.tsx";
import { useMay } from "../staff/employer.ts";
import { type StationProps, stationHref } from "../stations.ts";
import { passwordChange } from "./configuration-entry.tsx";

const TITLES: Record<string, string> = {
  cutOffBlind: "A charge may not be stopped in time",
  bootPending: "The charger's boot is pending",
  passwordUnconfirmed: "A change of password is not finished",
  previousOwnersPassword: "Change the previous owner's password",
  previousOwnersCertificate: "Replace the previous owner's certificate",
};

export function Warnings({ station: { id, online, suspended, warnings } }: StationProps): ReactNode {
  const [dialog, ask] = useCommandDialog(id);
  const isOwner = useMay()("owner");
  const settings = stationHref(id, "connection");
  const actions: Record<string, ReactNode> = {
    previousOwnersPassword: (
      <>
        {online && (
          <Button size="small" variant="primary" onClick={() => ask(passwordChange())}>
            Change it now
          </Button>
        )}
        <Link href={settings}>Enter a new one in the charger yourself</Link>
      </>
    ),
    bootPending: <Link href={settings}>Release it in the connection settings</Link>,
    previousOwnersCertificate: <Link href={settings}>Open the connection settings</Link>,
  };
  return (
    <>
      {suspended && (
        <Notice tone="bad" title="The registrar has suspended this station">
          It takes no new sessions until the registrar lifts that. You can still claim what it has earned.
        </Notice>
      )}
      {warnings.map(({ code, detail }) => (
        <Notice key={code} tone="warn" title={TITLES[code]} action={isOwner && actions[code]}>
          {detail}
        </Notice>
      ))}
      {dialog}
    </>
  );
}
