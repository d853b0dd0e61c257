import { Inbox, RotateCw, Send } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { DeliveryView, WebhookView } from "../../../backend/api/schemas/webhook.ts";
import { request } from "../../../backend/sdk/client.ts";
import { client, withQuery } from "../../api/client.ts";
import { useAction } from "../../api/use-action.ts";
import { type Paged, useApi } from "../../api/use-api.ts";
import { useTimes } from "../../format/times.ts";
import { Badge } from "../../ui/badge.tsx";
import { Button } from "../../ui/button.tsx";
import { Card } from "../../ui/card.tsx";
import { CodeBlock } from "../../ui/code-block.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { Segments } from "../../ui/field.tsx";
import { ErrorNotice } from "../../ui/notice.tsx";
import { Empty, Loaded } from "../../ui/states.tsx";
import { type Column, Table, usePaging } from "../../ui/table.tsx";

const FILTERS = [
  { value: "", label: "All" },
  { value: "pending", label: "Waiting" },
  { value: "failed", label: "Failed" },
];
const LOOKS = { pending: ["warn", "Waiting"], delivered: ["good", "Delivered"], failed: ["bad", "Failed"] } as const;

export function Deliveries({ path, webhook: { id, enabled } }: { path: string; webhook: WebhookView }): ReactNode {
  const [status, setStatus] = useState("");
  const paging = usePaging({}, status);
  const history = useApi<Paged<DeliveryView>>(withQuery(`${path}/deliveries`, { ...paging.query, status }), {
    live: [{ type: "webhook", id }],
    keepPrevious: true,
  });
  const [opened, setOpened] = useState<DeliveryView>();
  const pinging = useAction(() => request(client, "POST", `${path}/ping`));
  const { dateTime } = useTimes();

  const columns: Column<DeliveryView>[] = [
    {
      header: "Event",
      cell: (delivery) => (
        <button type="button" className="opener" onClick={() => setOpened(delivery)}>
          {delivery.type} <span className="muted">#{delivery.sequence}</span>
        </button>
      ),
    },
    { header: "State", cell: ({ status }) => <Badge tone={LOOKS[status][0]}>{LOOKS[status][1]}</Badge> },
    { header: "Happened", cell: ({ createdAt }) => dateTime(createdAt) },
    {
      header: "Last attempt",
      cell: ({ attempts, error, httpStatus, nextAttemptAt }) => (
        <>
          <p className="sentence">{error ?? (httpStatus ? `Answered ${httpStatus}` : "None yet")}</p>
          {attempts > 0 && nextAttemptAt && <p className="note">Next: {dateTime(nextAttemptAt)}</p>}
        </>
      ),
    },
    { header: "Attempts", numeric: true, cell: ({ attempts }) => attempts },
  ];
  const empty = (
    <Empty icon={Inbox} title={status ? "None of these" : "Nothing has been sent yet"}>
      {!status && "Send a test to check your endpoint."}
    </Empty>
  );
  const actions = (
    <>
      <Segments label="Show" options={FILTERS} value={status} onValue={setStatus} />
      <Button
        variant="primary"
        icon={Send}
        disabled={!enabled}
        busy={pinging.isPending}
        onClick={() => pinging.mutate()}
      >
        Send a test
      </Button>
    </>
  );

  return (
    <Card title="Deliveries" description="An event that fails is tried again for three days." actions={actions}>
      <ErrorNotice error={pinging.error} />
      <Loaded query={history}>
        {({ items, hasMore }) => (
          <Table
            label="Deliveries"
            rows={items}
            rowKey={({ eventId }) => eventId}
            columns={columns}
            paging={paging}
            hasMore={hasMore}
            empty={empty}
          />
        )}
      </Loaded>
      {opened && <DeliveryDialog path={path} delivery={opened} onClose={() => setOpened(undefined)} />}
    </Card>
  );
}

function DeliveryDialog({
  path,
  delivery,
  onClose,
}: {
  path: string;
  delivery: DeliveryView;
  onClose(): void;
}): ReactNode {
  const retrying = useAction(() => request(client, "POST", `${path}/deliveries/${delivery.sequence}/retry`), {
    done: "It is on its way again",
    onDone: onClose,
  });
  return (
    <Dialog title={delivery.type} onClose={onClose}>
      <ErrorNotice error={retrying.error} />
      <Button icon={RotateCw} busy={retrying.isPending} onClick={() => retrying.mutate()}>
        Send again
      </Button>
      <CodeBlock text={delivery.body} />
    </Dialog>
  );
}
