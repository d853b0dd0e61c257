import { type ReactNode, useState } from "react";
import type { FlagTarget } from "../../backend/store/accounts/flags.ts";
import { type BodyOf, callApi } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { SubmitButton } from "../ui/action-button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Field, Form, Segments, Select } from "../ui/field.tsx";

const LEVELS = [
  { value: "station", label: "A station" },
  { value: "user", label: "A wallet" },
] as const;
const STATES = [
  { value: "on", label: "On" },
  { value: "off", label: "Off" },
];

/** Null clears the override. */
export function setFlag({ level, target }: FlagTarget, key: string, value: boolean | null): Promise<unknown> {
  const body: BodyOf<"PATCH /api/admin/flags"> = { flags: { [key]: value } };
  if (level === "network") return callApi("PATCH /api/admin/flags", { body });
  if (level === "user") return callApi("PATCH /api/admin/users/{address}/flags", { params: { address: target }, body });
  return callApi("PATCH /api/admin/stations/{id}/flags", { params: { id: target }, body });
}

export function FlagDialog({ names, onClose }: { names: string[]; onClose(): void }): ReactNode {
  const [key, setKey] = useState(names[0] ?? "");
  const [level, setLevel] = useState<"station" | "user">("station");
  const [target, setTarget] = useState("");
  const [state, setState] = useState("on");
  const saving = useAction(() => setFlag({ level, target: target.trim() }, key, state === "on"), {
    done: "Saved",
    onDone: onClose,
  });
  return (
    <Dialog title="Add an override" onClose={onClose}>
      <Form onSubmit={saving.mutate}>
        <Segments label="For" value={level} options={LEVELS} onValue={setLevel} />
        <Field
          label={level === "user" ? "Wallet's address" : "Station's id"}
          hint={level === "user" && "It holds for the wallet's stations too."}
          required
          pattern=".*\S.*"
          value={target}
          onValue={setTarget}
        />
        <Select label="Flag" value={key} options={names.map((value) => ({ value, label: value }))} onValue={setKey} />
        <Segments label="Value" value={state} options={STATES} onValue={setState} />
        <SubmitButton label="Save" action={saving} />
      </Form>
    </Dialog>
  );
}
