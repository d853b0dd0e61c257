import { ShieldCheck, ShieldOff, Unplug } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { CertificateView } from "../../../backend/stations/commands/certificates.ts";
import { useNetwork } from "../../api/network.ts";
import { shortHex } from "../../format/quantities.ts";
import { useTimes } from "../../format/times.ts";
import { Badge } from "../../ui/badge.tsx";
import { AddButton, Button } from "../../ui/button.tsx";
import { Card } from "../../ui/card.tsx";
import { Copyable } from "../../ui/copy.tsx";
import { Empty, Loaded } from "../../ui/states.tsx";
import { type Column, Table } from "../../ui/table.tsx";
import { useChargerQuery, useControl } from "../commands/send.ts";
import type { StationProps } from "../stations.ts";
import { DeleteDialog } from "./delete-dialog.tsx";
import { InstallDialog } from "./install-dialog.tsx";
import { Renewal } from "./renewal.tsx";
import { TYPES } from "./types.ts";

const WARN_BEFORE_MS = 30 * 86_400_000;

export default function CertificatesTab({ station }: StationProps): ReactNode {
  const { id, online } = station;
  const [dialog, setDialog] = useState<CertificateView | "install">();
  const query = useChargerQuery(station, "list-certificates", {});
  const capabilities = useControl(id).data?.capabilities;
  const types = capabilities?.certificateTypes ?? [];
  const isUnsupported = query.error !== null && "code" in query.error && query.error.code === "unsupported";
  const close = (): void => setDialog(undefined);

  const columns: Column<CertificateView>[] = [
    { header: "Name", cell: ({ name }) => (name ? <strong>{name}</strong> : "Not installed from here") },
    { header: "Use", cell: ({ type }) => TYPES[type].label },
    { header: "Serial number", cell: ({ id }) => <Serial hex={id.serialNumber} /> },
    { header: "Expires", cell: ({ expiresAt }) => <Expiry at={expiresAt} /> },
    {
      header: "Actions",
      actions: true,
      cell: (certificate) => (
        <Button size="small" variant="danger" onClick={() => setDialog(certificate)}>
          Delete <span className="unseen">{certificate.name ?? certificate.id.serialNumber}</span>
        </Button>
      ),
    },
  ];
  const empty = (
    <Empty icon={ShieldCheck} title="No certificates">
      Install a root for a secure connection
      {types.includes("v2g") ? ", signed firmware or Plug & Charge" : " or signed firmware"}.
    </Empty>
  );

  if (!online || isUnsupported) return <Unavailable station={station} />;
  return (
    <>
      <Card
        title="Certificates"
        description="Whom the charger trusts, as it reports just now."
        actions={<AddButton label="Install a certificate" onClick={() => setDialog("install")} />}
      >
        <Loaded query={query}>
          {({ certificates: rows }) => (
            <Table label="Certificates" rowKey={JSON.stringify} rows={rows} columns={columns} empty={empty} />
          )}
        </Loaded>
        {dialog === "install" && <InstallDialog stationId={id} types={types} onClose={close} />}
        {typeof dialog === "object" && <DeleteDialog stationId={id} certificate={dialog} onClose={close} />}
      </Card>
      <Renewal station={station} />
    </>
  );
}

function Unavailable({ station: { id, online, ocppVersion } }: StationProps): ReactNode {
  const needsExtension = useControl(id).data?.capabilities?.needsSecurityExtension;
  return (
    <Card>
      {online ? (
        <Empty icon={ShieldOff} title="This charger does not manage certificates">
          {needsExtension && `OCPP ${ocppVersion} needs its security extension for that. `}Ask its maker for newer
          firmware.
        </Empty>
      ) : (
        <Empty icon={Unplug} title="The charger is offline">
          Its certificates show here once it connects.
        </Empty>
      )}
    </Card>
  );
}

function Serial({ hex }: { hex: string }): ReactNode {
  return <Copyable text={hex} shown={hex.length > 12 ? shortHex(hex) : hex} label="serial number" />;
}

function Expiry({ at }: { at: string | null }): ReactNode {
  const { date } = useTimes();
  const nowMs = Math.max(Date.now(), Date.parse(useNetwork()?.now ?? "0"));
  if (!at) return <span className="muted">Unknown</span>;
  const leftMs = Date.parse(at) - nowMs;
  if (leftMs < 0) return <Badge tone="bad">Expired {date(at)}</Badge>;
  return leftMs < WARN_BEFORE_MS ? <Badge tone="warn">Soon: {date(at)}</Badge> : date(at);
}
