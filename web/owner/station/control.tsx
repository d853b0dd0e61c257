import type { ReactNode } from "react";
import { standingForCommand } from "../../../backend/domain/access/staff.ts";
import { Badge, ConnectorBadge } from "../../ui/badge.tsx";
import { Button } from "../../ui/button.tsx";
import { Card, Fact, Facts } from "../../ui/card.tsx";
import { Loaded } from "../../ui/states.tsx";
import { type Column, Table } from "../../ui/table.tsx";
import { type Asking, asking, useCommandDialog } from "../commands/command-dialog.tsx";
import { type AskingProps, CommandNotices, restartOf } from "../commands/notices.tsx";
import { useControl } from "../commands/send.ts";
import { useMay } from "../staff/employer.ts";
import { Only } from "../staff/only.tsx";
import type { StationProps } from "../stations.ts";
import { LocalList } from "./local-list.tsx";
import { Progress } from "./progress.tsx";

type Connector = StationProps["station"]["connectors"][number];

export default function Control({ station }: StationProps): ReactNode {
  const [dialog, ask] = useCommandDialog(station.id);
  const control = useControl(station.id);
  const common = { station, ask };
  const columns: Column<Connector>[] = [
    {
      header: "Connector",
      cell: ({ connectorId, status, reason }) => (
        <span className="row">
          <strong>Connector {connectorId}</strong>
          {station.online ? <ConnectorBadge status={status} /> : <Badge>Unknown</Badge>}
          {reason && <span className="note breakable">{reason}</span>}
        </span>
      ),
    },
    {
      header: "Actions",
      actions: true,
      cell: (connector) => <Commands {...common} commands={commandsFor(connector)} />,
    },
  ];
  return (
    <>
      <CommandNotices {...common} />
      <Card title="Connectors">
        <Table
          label="Connectors"
          columns={columns}
          rows={station.connectors}
          rowKey={({ connectorId }) => String(connectorId)}
          empty={<p className="muted">The charger has reported none yet.</p>}
        />
      </Card>
      <Loaded query={control}>
        {({ firmware, diagnostics, localList }) => (
          <div className="columns">
            <div className="stack">
              <Only standing="operate">
                <Card title="Whole charger">
                  <Commands
                    {...common}
                    commands={{
                      Restart: restartOf(control.data),
                      Availability: asking("set-availability", { connectorId: undefined }),
                      "Ask for a message": asking("trigger-message"),
                      "Clear the card cache": asking("clear-cache"),
                      "Vendor message": asking("data-transfer"),
                      "Other OCPP action": asking("send-action"),
                    }}
                  />
                </Card>
              </Only>
              <Card title="Firmware and logs">
                <Facts>
                  <Fact label="Firmware">{station.boot?.firmwareVersion ?? "Not reported"}</Fact>
                  <Progress label="Last update" progress={firmware} />
                  <Progress label="Last upload" progress={diagnostics} />
                </Facts>
                <Commands
                  {...common}
                  commands={{ "Update firmware": asking("update-firmware"), "Upload a log": asking("get-diagnostics") }}
                />
              </Card>
            </div>
            <Only standing="owner">
              <LocalList station={station} cards={localList} />
            </Only>
          </div>
        )}
      </Loaded>
      {dialog}
    </>
  );
}

function commandsFor({ connectorId, status }: Connector): Record<string, Asking> {
  const here = { connectorId };
  const isFree = status === "available" || status === "preparing";
  const available = status === "unavailable";
  const service = available ? "Put in service" : "Take out of service";
  return {
    ...(isFree && { "Free charge": asking("start", here), Reserve: asking("reserve", here) }),
    ...(status === "occupied" && { Stop: asking("stop", here) }),
    ...(status === "reserved" && { "Cancel reservation": asking("cancel-reservation", here) }),
    Unlock: asking("unlock", here),
    [service]: asking(
      "set-availability",
      { ...here, available, ...(available && { reason: undefined }) },
      { title: service },
    ),
  };
}

function Commands({ station, ask, commands }: AskingProps & { commands: Record<string, Asking> }): ReactNode {
  const may = useMay();
  const allowed = Object.entries(commands).filter(([, { name }]) => may(standingForCommand(name)));
  if (allowed.length === 0) return null;
  return (
    <div className="row">
      {allowed.map(([label, asked]) => (
        <Button key={label} size="small" disabled={!station.online} onClick={() => ask(asked)}>
          {label}
        </Button>
      ))}
    </div>
  );
}
