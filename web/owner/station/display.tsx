import { MonitorOff } from "lucide-react";
import type { ReactNode } from "react";
import type { DisplayMessageView as Message } from "../../../backend/stations/commands/display.ts";
import { useAction } from "../../api/use-action.ts";
import { useTimes } from "../../format/times.ts";
import { Badge } from "../../ui/badge.tsx";
import { Button } from "../../ui/button.tsx";
import { Card } from "../../ui/card.tsx";
import { ErrorNotice } from "../../ui/notice.tsx";
import { Empty, Loaded } from "../../ui/states.tsx";
import { type Column, Table } from "../../ui/table.tsx";
import { asking, useCommandDialog } from "../commands/command-dialog.tsx";
import { type AskingProps, CommandNotices } from "../commands/notices.tsx";
import { sendCommand, useChargerQuery, useControl } from "../commands/send.ts";
import { useMay } from "../staff/employer.ts";
import type { StationProps } from "../stations.ts";

const PLACES = { normal: "In turn", front: "In front", always: "Always in front" };
const STATES = {
  idle: "while idle",
  charging: "while charging",
  faulted: "while faulty",
  unavailable: "while out of service",
};

export default function Display({ station }: StationProps): ReactNode {
  const [dialog, ask] = useCommandDialog(station.id);
  const control = useControl(station.id);
  if (control.data?.capabilities?.displayMessages === false) {
    return (
      <Card>
        <Empty icon={MonitorOff} title={`OCPP ${station.ocppVersion} has no display messages`}>
          Drivers see the price when they scan the station's QR code.
        </Empty>
      </Card>
    );
  }
  return (
    <>
      <CommandNotices station={station} ask={ask} />
      {station.online && (
        <Loaded query={control}>
          {({ showsPrice }) => <Messages station={station} ask={ask} showsPrice={showsPrice} />}
        </Loaded>
      )}
      {dialog}
    </>
  );
}

function Messages({ station, ask, showsPrice }: AskingProps & { showsPrice: boolean }): ReactNode {
  const { dateTime } = useTimes();
  const mayChange = useMay()("operate");
  const reading = useChargerQuery(station, "list-display-messages", {});

  const showing = useAction(() => sendCommand(station.id, "show-price", { show: true }), {
    done: "The price is shown",
  });
  const clearing = useAction(
    ({ id, isPrice }: Message) =>
      isPrice
        ? sendCommand(station.id, "show-price", { show: false })
        : sendCommand(station.id, "clear-display-message", { messageId: id }),
    { done: "Taken off the display" },
  );
  const columns: Column<Message>[] = [
    {
      header: "Message",
      cell: ({ text, isPrice }) => (
        <span className="row breakable">
          {text} {isPrice && <Badge tone="info">Follows the tariff</Badge>}
        </span>
      ),
    },
    {
      header: "Shown",
      cell: ({ priority, state }) => [PLACES[priority], state && STATES[state]].filter(Boolean).join(", "),
    },
    { header: "Until", cell: ({ to = "" }) => (Date.parse(to) ? dateTime(to) : "No end") },
    {
      header: "Actions",
      actions: true,
      cell: (message) =>
        mayChange && (
          <Button
            size="small"
            aria-label={`Remove ${message.text}`}
            disabled={clearing.isPending}
            onClick={() => clearing.mutate(message)}
          >
            Remove
          </Button>
        ),
    },
  ];
  const actions = (
    <>
      {!showsPrice && (
        <Button size="small" runs={showing}>
          Show the price
        </Button>
      )}
      <Button size="small" variant="primary" onClick={() => ask(asking("set-display-message"))}>
        Add a message
      </Button>
    </>
  );
  return (
    <Card title="On the display" description="As the charger reports it." actions={mayChange && actions}>
      <ErrorNotice error={clearing.error ?? showing.error} />
      <Loaded query={reading}>
        {({ messages }) => (
          <Table
            label="Messages"
            columns={columns}
            rows={messages}
            empty={<Empty icon={MonitorOff} title="No messages" />}
          />
        )}
      </Loaded>
    </Card>
  );
}
