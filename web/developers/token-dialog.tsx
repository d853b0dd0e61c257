import { type ReactNode, useState } from "react";
import { SCOPE_AREAS, type Scope, type ScopeArea } from "../../backend/domain/access/scopes.ts";
import { DAY_MS } from "../../backend/domain/time/units.ts";
import { callApi, client } from "../api/client.ts";
import { useMe } from "../api/profile.ts";
import { useAction } from "../api/use-action.ts";
import { Button, SubmitButton } from "../ui/button.tsx";
import { Copyable } from "../ui/copy.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Field, Segments, Select } from "../ui/field.tsx";
import { Notice } from "../ui/notice.tsx";

const AREA_NAMES: Record<ScopeArea, string> = {
  customer: "Driving",
  owner: "Hosting",
  admin: "Operating",
  webhooks: "Webhooks",
  profile: "Profile",
};
const LEVELS = { "": "None", read: "Read", write: "Write" };
const LIFETIMES: Record<string, string> = { 7: "In a week", 90: "In 90 days", 365: "In a year", "": "Never" };

export function TokenDialog({ onClose }: { onClose(): void }): ReactNode {
  const isAdmin = useMe().roles.some((role) => role === "operator" || role === "registrar");
  const areas = (Object.keys(SCOPE_AREAS) as ScopeArea[]).filter((area) => isAdmin || area !== "admin");
  const [name, setName] = useState("");
  const [days, setDays] = useState("90");
  const [levels, setLevels] = useState<Partial<Record<ScopeArea, keyof typeof LEVELS>>>({});
  const scopes = areas.flatMap((area): Scope[] => (levels[area] ? [`${area}:${levels[area]}`] : []));
  const creating = useAction(() => {
    const expiresAt = days ? new Date(Date.now() + Number(days) * DAY_MS).toISOString() : null;
    return callApi("POST /api/tokens", { body: { name, scopes, expiresAt } });
  });

  if (creating.data) {
    return (
      <Dialog title="Your new token" onClose={onClose}>
        <Notice tone="warn">Copy it now. It is not kept, and cannot be shown again.</Notice>
        <div className="well">
          <Copyable text={creating.data.token} label="token" />
        </div>
        <p className="note">
          Send it as <code>Authorization: Bearer …</code> to <code>{client.url}/api</code>.
        </p>
        <Button variant="primary" onClick={onClose}>
          Done
        </Button>
      </Dialog>
    );
  }
  return (
    <Dialog
      title="New token"
      description="Allow no more than the program needs."
      onSubmit={creating.mutate}
      onClose={onClose}
    >
      <Field label="Name" placeholder="Bookkeeping" required maxLength={100} value={name} onValue={setName} />
      {areas.map((area) => (
        <div key={area} className="scope-choice">
          <div>
            <strong>{AREA_NAMES[area]}</strong>
            <p className="note">{SCOPE_AREAS[area]}</p>
          </div>
          <Segments
            label={AREA_NAMES[area]}
            options={LEVELS}
            value={levels[area] ?? ""}
            onValue={(level) => setLevels({ ...levels, [area]: level })}
          />
        </div>
      ))}
      <Select label="Expires" value={days} options={LIFETIMES} onValue={setDays} />
      <SubmitButton label="Create token" action={creating} disabled={scopes.length === 0} />
    </Dialog>
  );
}
