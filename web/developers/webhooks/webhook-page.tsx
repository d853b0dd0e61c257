import "./webhooks.css";
import { KeyRound, Pause, Pencil, Play, Trash2 } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useLocation, useParams } from "wouter";
import { callApi } from "../../api/client.ts";
import { useAction } from "../../api/use-action.ts";
import { useApi } from "../../api/use-api.ts";
import { ActionButton, Button } from "../../ui/button.tsx";
import { Card } from "../../ui/card.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { ErrorNotice, Notice } from "../../ui/notice.tsx";
import { Page } from "../../ui/page.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Deliveries } from "./deliveries.tsx";
import { useWebhookScope } from "./scope.ts";
import { SecretDialog } from "./secret-dialog.tsx";
import { StateBadge } from "./state-badge.tsx";
import { WebhookDialog } from "./webhook-dialog.tsx";

const PAUSES = {
  asked: "You have paused this webhook",
  gone: "Paused, as the endpoint answered 410 Gone",
  failing: "Paused after three days of failures",
};

type DialogProps = { id: string; onClose(): void };

export default function WebhookPage(): ReactNode {
  const { id } = useParams<{ id: string }>();
  const { api, href } = useWebhookScope();
  const query = useApi(`GET ${api}/{id}`, { params: { id }, live: [{ type: "webhook", id }] });
  const [dialog, setDialog] = useState<"edit" | "rotate" | "delete">();
  const switching = useAction((enabled: boolean) =>
    callApi(`PATCH ${api}/{id}`, { params: { id }, body: { enabled } }),
  );
  const onClose = (): void => setDialog(undefined);

  return (
    <Page
      title="Webhook"
      back={{ href: href(), label: "Webhooks" }}
      actions={query.data && <StateBadge webhook={query.data} />}
    >
      <Loaded query={query}>
        {(webhook) => (
          <>
            {webhook.pausedBecause && (
              <Notice tone="warn" title={PAUSES[webhook.pausedBecause]}>
                Events that happen meanwhile will not be sent. Those that were waiting go out when you resume.
              </Notice>
            )}
            <Card>
              <div>
                <h2 className="breakable">{webhook.url}</h2>
                <p className="note">{webhook.events?.join(", ") ?? "Every event"}</p>
              </div>
              <ErrorNotice error={switching.error} />
              <div className="row">
                <Button size="small" icon={Pencil} onClick={() => setDialog("edit")}>
                  Edit
                </Button>
                <Button
                  size="small"
                  icon={webhook.enabled ? Pause : Play}
                  busy={switching.isPending}
                  onClick={() => switching.mutate(!webhook.enabled)}
                >
                  {webhook.enabled ? "Pause" : "Resume"}
                </Button>
                <Button size="small" icon={KeyRound} onClick={() => setDialog("rotate")}>
                  New secret
                </Button>
                <Button size="small" variant="danger" icon={Trash2} onClick={() => setDialog("delete")}>
                  Delete
                </Button>
              </div>
            </Card>
            <Deliveries webhook={webhook} />
            {dialog === "edit" && <WebhookDialog webhook={webhook} onClose={onClose} />}
            {dialog === "rotate" && <RotateDialog id={id} onClose={onClose} />}
            {dialog === "delete" && <DeleteDialog id={id} onClose={onClose} />}
          </>
        )}
      </Loaded>
    </Page>
  );
}

function RotateDialog({ id, onClose }: DialogProps): ReactNode {
  const { api } = useWebhookScope();
  const rotating = useAction(() => callApi(`POST ${api}/{id}/rotate-secret`, { params: { id } }));
  if (rotating.data) return <SecretDialog secret={rotating.data.secret} onClose={onClose} />;
  return (
    <Dialog
      title="Make a new secret?"
      description="The present one signs too for 24 hours, so that you can change over."
      onClose={onClose}
    >
      <ActionButton label="Make a new secret" action={rotating} variant="primary" onClick={() => rotating.mutate()} />
    </Dialog>
  );
}

function DeleteDialog({ id, onClose }: DialogProps): ReactNode {
  const { api, href } = useWebhookScope();
  const [, navigate] = useLocation();
  // The page is left before anything is read again, as its webhook has gone.
  const deleting = useAction(() => callApi(`DELETE ${api}/{id}`, { params: { id } }).then(() => navigate(href())), {
    done: "Deleted the webhook",
  });
  return (
    <Dialog
      title="Delete this webhook?"
      description="Its history goes too, with whatever has yet to be delivered."
      onClose={onClose}
    >
      <ActionButton label="Delete for good" action={deleting} variant="danger" onClick={() => deleting.mutate()} />
    </Dialog>
  );
}
