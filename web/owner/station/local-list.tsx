import { type ReactNode, useState } from "react";
import type { ControlView } from "../../../backend/api/routes/owner/control.ts";
import { useAction } from "../../api/use-action.ts";
import { useTimes } from "../../format/times.ts";
import { Badge } from "../../ui/badge.tsx";
import { Button, SubmitButton } from "../../ui/button.tsx";
import { Card, Fact, Facts } from "../../ui/card.tsx";
import { Field, Form } from "../../ui/field.tsx";
import { sendCommand } from "../commands/send.ts";
import type { StationProps } from "../stations.ts";

type Cards = ControlView["localList"];

export function LocalList({ station: { id, online }, cards }: StationProps & { cards: Cards }): ReactNode {
  const { dateTime } = useTimes();
  const [typed, setTyped] = useState("");
  const saving = useAction((next: Cards) => sendCommand(id, "set-local-list", { cards: next }), {
    done: "The charger has the new list",
    onDone: () => setTyped(""),
  });
  const edit = (label: string, token: string, next: Cards): ReactNode => (
    <Button
      size="small"
      variant="quiet"
      aria-label={`${label} ${token}`}
      disabled={!online || saving.isPending}
      onClick={() => saving.mutate(next)}
    >
      {label}
    </Button>
  );
  return (
    <Card
      title="Your own cards"
      description="The charger's local list. These cards charge here at your cost, with no wallet."
    >
      {cards.length > 0 && (
        <Facts>
          {cards.map(({ token, blocked, expiresAt }) => (
            <Fact key={token} label={token} detail={expiresAt && `Until ${dateTime(expiresAt)}`}>
              {blocked && <Badge tone="bad">Blocked</Badge>}
              {edit(
                blocked ? "Unblock" : "Block",
                token,
                cards.map((card) => (card.token === token ? { ...card, blocked: !blocked } : card)),
              )}
              {edit(
                "Remove",
                token,
                cards.filter((card) => card.token !== token),
              )}
            </Fact>
          ))}
        </Facts>
      )}
      <Form onSubmit={() => saving.mutate([...cards, { token: typed, blocked: false }])}>
        <Field
          label="Card number"
          hint="A card that a driver has linked to a wallet cannot be listed."
          required
          maxLength={36}
          value={typed}
          onValue={setTyped}
        />
        <SubmitButton label="Add the card" action={saving} disabled={!online} variant="plain" />
      </Form>
    </Card>
  );
}
