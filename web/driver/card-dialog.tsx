import { type ReactNode, useState } from "react";
import { dateAt } from "../../backend/domain/time/calendar.ts";
import { zoneOffset } from "../../backend/domain/time/time-zone.ts";
import { DAY_MS } from "../../backend/domain/time/units.ts";
import { changeCard, linkCard, unlinkCard } from "../../backend/sdk/cards.ts";
import type { CardView } from "../../backend/sdk/index.ts";
import { client } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { useTimes } from "../format/times.ts";
import { Button, SubmitButton } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Field, Select } from "../ui/field.tsx";

export const KINDS = {
  rfid: { value: "rfid", label: "RFID card", hint: "Its UID, such as 04:A1:B2:C3." },
  vehicle: { value: "vehicle", label: "Vehicle", hint: "The MAC address that your car shows to a fast charger." },
  contract: {
    value: "contract",
    label: "Plug & Charge",
    hint: "Such as DE-ABC-C12345678-9. It pays only when your car shows its certificate.",
  },
} as const;

interface Props {
  /** Absent for a new one. */
  card: CardView | undefined;
  cards: CardView[];
  onClose(): void;
}

export function CardDialog({ card, cards, onClose }: Props): ReactNode {
  const { timeZone } = useTimes();
  const [name, setName] = useState(card?.name ?? "");
  const [kind, setKind] = useState<CardView["kind"]>("rfid");
  const [token, setToken] = useState("");
  const [parentId, setParentId] = useState(card?.parentId ?? "");
  const [expiresAt, setExpiresAt] = useState(card?.expiresAt ?? null);
  const [lastDay, setLastDay] = useState(expiresAt ? dateAt(Date.parse(expiresAt) - 1, timeZone) : "");
  const parents = cards.filter((each) => each.parentId === null && each.id !== card?.id);

  const settings = { name, parentId: parentId || null, expiresAt };
  const saving = useAction(
    () => (card ? changeCard(client, card.id, settings) : linkCard(client, { ...settings, kind, token })),
    { done: card ? "Saved" : "Linked", onDone: onClose },
  );
  const unlinking = useAction((id: string) => unlinkCard(client, id), { done: "Unlinked", onDone: onClose });

  function chooseDay(day: string): void {
    setLastDay(day);
    setExpiresAt(day ? endOfDay(day, timeZone) : null);
  }

  return (
    <Dialog title={card ? "Edit the card" : "Link a card"} onSubmit={saving.mutate} onClose={onClose}>
      <Field label="Name" required maxLength={100} value={name} onValue={setName} />
      {!card && (
        <>
          <Select label="Kind" value={kind} options={Object.values(KINDS)} onValue={setKind} />
          <Field
            label={kind === "contract" ? "eMAID" : "Number"}
            required
            maxLength={80}
            hint={KINDS[kind].hint}
            value={token}
            onValue={setToken}
          />
        </>
      )}
      <Field
        label="Last day"
        type="date"
        max="2999-12-31"
        hint="Leave it empty for no end."
        value={lastDay}
        onValue={chooseDay}
      />
      {parents.length > 0 && (
        <Select
          label="Parent card"
          hint="Blocking the parent blocks this one too."
          value={parentId}
          options={[{ value: "", label: "None" }, ...parents.map(({ id, name }) => ({ value: id, label: name }))]}
          onValue={setParentId}
        />
      )}
      <SubmitButton
        label={card ? "Save" : "Link"}
        action={saving}
        error={saving.error ?? unlinking.error}
        size="large"
      />
      {card && (
        <Button variant="danger" busy={unlinking.isPending} onClick={() => unlinking.mutate(card.id)}>
          Unlink, and stop its charges
        </Button>
      )}
    </Dialog>
  );
}

function endOfDay(day: string, timeZone: string): string {
  const wallMs = Date.parse(day) + DAY_MS;
  const nearMs = wallMs - zoneOffset(timeZone, wallMs).offsetMs;
  return new Date(wallMs - zoneOffset(timeZone, nearMs).offsetMs).toISOString();
}
