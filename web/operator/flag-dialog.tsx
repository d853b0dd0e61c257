import { type ReactNode, useState } from "react";
import type { FlagTarget } from "../../backend/store/accounts/flags.ts";
import { type BodyOf, callApi } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { SubmitButton } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Field, Segments, Select } from "../ui/field.tsx";

const LEVELS = { station: "A station", user: "A wallet" };
const STATES = { on: "On", off: "Off" };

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
  const [state, setState] = useState<keyof typeof STATES>("on");
  const saving = useAction(() => setFlag({ level, target: target.trim() }, key, state === "on"), {
    done: "Saved",
    onDone: onClose,
  });
  return (
    <Dialog title="Add an override" onSubmit={saving.mutate} onClose={onClose}>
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
    </Dialog>
  );
}
