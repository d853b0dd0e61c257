import { type ReactNode, useState } from "react";
import { useAction } from "../../api/use-action.ts";
import { SubmitButton } from "../../ui/button.tsx";
import { Card } from "../../ui/card.tsx";
import { Checkbox, Field, Select } from "../../ui/field.tsx";
import { changeStation, type StationProps, type StationSettings } from "../stations.ts";
import { Credentials } from "./credentials.tsx";

const PROFILES: Record<string, string> = {
  1: "1: password",
  2: "2: password, over TLS only",
  3: "3: client certificate",
};

export default function Connection({ station }: StationProps): ReactNode {
  const [loginName, setLoginName] = useState(station.loginName);
  const [password, setPassword] = useState("");
  const [profile, setProfile] = useState(`${station.securityProfile}`);
  const [typedFingerprint, setFingerprint] = useState<string>();
  const [assumeOcpp16, setAssumeOcpp16] = useState(station.assumeOcpp16);
  const [holdBoot, setHoldBoot] = useState(station.holdBoot);
  const settings: StationSettings = {
    loginName: ["", station.id].includes(loginName.trim()) ? null : loginName,
    password: password || undefined,
    securityProfile: Number(profile) as 1 | 2 | 3,
    // A renewal may have pinned another since the page was opened.
    certificateFingerprint: typedFingerprint === undefined ? undefined : typedFingerprint.trim() || null,
    assumeOcpp16,
    holdBoot,
  };
  // A password that was made on this page is no longer the right one to show once another has been typed.
  const [typedPasswords, setTypedPasswords] = useState(0);
  function onDone(): void {
    if (password) setTypedPasswords(typedPasswords + 1);
    setPassword("");
    setFingerprint(undefined);
  }
  const saving = useAction(() => changeStation(station.id, settings), { done: "Saved", onDone });
  return (
    <div className="columns">
      <Credentials key={typedPasswords} station={station} />
      <Card
        title="Advanced"
        description="Most chargers need none of this. A change makes the charger connect again."
        onSubmit={saving.mutate}
      >
        <Select label="Security profile" value={profile} options={PROFILES} onValue={setProfile} />
        {profile === "3" ? (
          <Field
            label="Certificate fingerprint"
            hint="Its SHA-256, in hex."
            value={typedFingerprint ?? station.certificateFingerprint ?? ""}
            onValue={setFingerprint}
          />
        ) : (
          <>
            <Field label="User name" maxLength={100} value={loginName} onValue={setLoginName} />
            <Field
              label="A password that the charger has already"
              hint="At least 16 characters. Left empty, the password stays."
              type="password"
              autoComplete="new-password"
              minLength={16}
              maxLength={128}
              value={password}
              onValue={setPassword}
            />
          </>
        )}
        <Checkbox label="Assume OCPP 1.6 if it names no version" checked={assumeOcpp16} onValue={setAssumeOcpp16} />
        <Checkbox label="Hold its next boot, to set it up before it sells" checked={holdBoot} onValue={setHoldBoot} />
        <SubmitButton label="Save" action={saving} variant="plain" />
      </Card>
    </div>
  );
}
