import { type ReactNode, useState } from "react";
import { useLocation } from "wouter";
import type { WebhookView } from "../../../backend/api/schemas/webhook.ts";
import { EVENT_TYPES } from "../../../backend/domain/sessions/event-types.ts";
import { type BodyOf, callApi } from "../../api/client.ts";
import { useAction } from "../../api/use-action.ts";
import { SubmitButton } from "../../ui/button.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { Checkbox, Field } from "../../ui/field.tsx";
import { useWebhookScope } from "./scope.ts";
import { SecretDialog } from "./secret-dialog.tsx";

/** Changes a webhook, or with none adds one. */
export function WebhookDialog({ webhook, onClose }: { webhook?: WebhookView; onClose(): void }): ReactNode {
  const { api, href } = useWebhookScope();
  const [, navigate] = useLocation();
  const [url, setUrl] = useState(webhook?.url ?? "");
  const [events, setEvents] = useState(webhook?.events ?? null);
  const body: BodyOf<"POST /api/webhooks"> = { url, events };
  const adding = useAction(() => callApi(`POST ${api}`, { body }));
  const changing = useAction((id: string) => callApi(`PATCH ${api}/{id}`, { params: { id }, body }), {
    done: "Saved",
    onDone: onClose,
  });
  const saving = webhook ? changing : adding;

  const { id, secret } = adding.data ?? {};
  if (secret) return <SecretDialog secret={secret} onClose={() => navigate(href(id))} />;
  return (
    <Dialog
      title={webhook ? "Edit the webhook" : "New webhook"}
      onSubmit={() => (webhook ? changing.mutate(webhook.id) : adding.mutate())}
      onClose={onClose}
    >
      <Field
        label="URL"
        type="url"
        placeholder="https://example.com/chargecoin"
        required={true}
        value={url}
        hint={
          url.startsWith("http:")
            ? "Without https, others on the way can read the events."
            : "Each event is posted here as JSON."
        }
        onValue={setUrl}
      />
      <Checkbox label="Send every event" checked={events === null} onValue={(isAll) => setEvents(isAll ? null : [])} />
      {events && (
        <fieldset className="event-types" aria-label="Events">
          {EVENT_TYPES.map((type) => (
            <Checkbox
              key={type}
              label={type}
              checked={events.includes(type)}
              onValue={(isOn) =>
                setEvents(EVENT_TYPES.filter((each) => (each === type ? isOn : events.includes(each))))
              }
            />
          ))}
        </fieldset>
      )}
      <SubmitButton label={webhook ? "Save" : "Add the webhook"} action={saving} disabled={events?.length === 0} />
    </Dialog>
  );
}
