import { CircleHelp, KeyRound, LifeBuoy, LogOut } from "lucide-react";
import { type ReactNode, useState } from "react";
import { callApi } from "../api/client.ts";
import { signOut, useMe } from "../api/profile.ts";
import { useAction } from "../api/use-action.ts";
import { zoneOptions } from "../format/time-zones.ts";
import { NotificationsCard } from "../push/notifications-card.tsx";
import { Badge } from "../ui/badge.tsx";
import { Button, LinkButton, SubmitButton } from "../ui/button.tsx";
import { Card, Fact, Facts } from "../ui/card.tsx";
import { ChainFact } from "../ui/copy.tsx";
import { Field, Select } from "../ui/field.tsx";
import { ErrorNotice } from "../ui/notice.tsx";
import { Page } from "../ui/page.tsx";
import { Employers } from "./employers.tsx";

const THEMES = { system: "As on this device", light: "Light", dark: "Dark" };

export default function ProfilePage(): ReactNode {
  const me = useMe();
  const [name, setName] = useState(me.name ?? "");
  const [timeZone, setTimeZone] = useState(me.timeZone ?? "");
  const [theme, setTheme] = useState(me.theme);
  const saving = useAction(
    () => callApi("PATCH /api/profile", { body: { name: name.trim() || null, timeZone: timeZone || null, theme } }),
    { done: "Saved" },
  );
  const leaving = useAction(signOut);
  const zones = [{ value: "", label: "As on this device" }, ...zoneOptions(timeZone)];

  return (
    <Page title="Profile" narrow>
      <Card onSubmit={saving.mutate}>
        <Field label="Name" autoComplete="name" maxLength={100} value={name} onValue={setName} />
        <Select label="Time zone" value={timeZone} options={zones} onValue={setTimeZone} />
        <Select label="Theme" value={theme} options={THEMES} onValue={setTheme} />
        <SubmitButton label="Save" action={saving} />
      </Card>
      <NotificationsCard />
      <Employers />
      <Card title="Signed in">
        <Facts>
          <ChainFact label="Wallet" hex={me.address} />
          <Fact label="Roles">
            {me.roles.map((role) => (
              <Badge key={role}>{role}</Badge>
            ))}
          </Fact>
        </Facts>
        <ErrorNotice error={leaving.error} />
        <div className="row">
          <Button icon={LogOut} runs={leaving}>
            Sign out
          </Button>
          <LinkButton href="/developers" variant="quiet" icon={KeyRound}>
            API tokens
          </LinkButton>
          <LinkButton href="/help" variant="quiet" icon={CircleHelp}>
            Help and terms
          </LinkButton>
          <LinkButton href="/recover" variant="quiet" icon={LifeBuoy}>
            Recover funds
          </LinkButton>
        </div>
      </Card>
    </Page>
  );
}
