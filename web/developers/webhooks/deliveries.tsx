import { Inbox, RotateCw, Send } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { DeliveryView, WebhookView } from "../../../backend/api/schemas/webhook.ts";
import { callApi } from "../../api/client.ts";
import { useAction } from "../../api/use-action.ts";
import { usePagedApi } from "../../api/use-api.ts";
import { useTimes } from "../../format/times.ts";
import { StatusBadge } from "../../ui/badge.tsx";
import { ActionButton, Button } from "../../ui/button.tsx";
import { Card } from "../../ui/card.tsx";
import { CodeBlock } from "../../ui/code-block.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { Segments } from "../../ui/field.tsx";
import { ErrorNotice } from "../../ui/notice.tsx";
import { Empty } from "../../ui/states.tsx";
import { type Column, PagedTable } from "../../ui/table.tsx";
import { useWebhookScope } from "./scope.ts";

const FILTERS = { "": "All", pending: "Waiting", failed: "Failed" };
const LOOKS = { pending: ["warn", "Waiting"], delivered: ["good", "Delivered"], failed: ["bad", "Failed"] } as const;

export function Deliveries({ webhook: { id, enabled } }: { webhook: WebhookView }): ReactNode {
  const { api } = useWebhookScope();
  const [status, setStatus] = useState<keyof typeof FILTERS>("");
  const history = usePagedApi(`GET ${api}/{id}/deliveries`, {
    params: { id },
    query: { status: status || undefined },
    live: [{ type: "webhook", id }],
  });
  const [opened, setOpened] = useState<DeliveryView>();
  const pinging = useAction(() => callApi(`POST ${api}/{id}/ping`, { params: { id } }));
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
    { header: "State", cell: ({ status }) => <StatusBadge look={LOOKS[status]} /> },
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
      <Button variant="primary" icon={Send} disabled={!enabled} runs={pinging}>
        Send a test
      </Button>
    </>
  );

  return (
    <Card title="Deliveries" description="An event that fails is tried again for three days." actions={actions}>
      <ErrorNotice error={pinging.error} />
      <PagedTable list={history} label="Deliveries" rowKey={({ eventId }) => eventId} columns={columns} empty={empty} />
      {opened && <DeliveryDialog id={id} delivery={opened} onClose={() => setOpened(undefined)} />}
    </Card>
  );
}

function DeliveryDialog({ id, delivery, onClose }: { id: string; delivery: DeliveryView; onClose(): void }): ReactNode {
  const { api } = useWebhookScope();
  const params = { id, sequence: delivery.sequence };
  const retrying = useAction(() => callApi(`POST ${api}/{id}/deliveries/{sequence}/retry`, { params }), {
    done: "It is on its way again",
    onDone: onClose,
  });
  return (
    <Dialog title={delivery.type} onClose={onClose}>
      <ActionButton label="Send again" action={retrying} icon={RotateCw} onClick={() => retrying.mutate()} />
      <CodeBlock text={delivery.body} />
    </Dialog>
  );
}
