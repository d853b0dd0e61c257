import { KeyRound, LoaderCircle } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useAction } from "../../api/use-action.ts";
import { Slot } from "../../slots.tsx";
import { ActionButton, Button } from "../../ui/button.tsx";
import { Card, Fact, Facts } from "../../ui/card.tsx";
import { Copyable } from "../../ui/copy.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { ErrorNotice, Notice } from "../../ui/notice.tsx";
import { changeStation, type StationProps } from "../stations.ts";
import { RefusedLogin } from "./refused-login.tsx";

/** As hex it is 32 characters, which fits both the key of OCPP 1.6 and the password of 2.x. */
const PASSWORD_BYTES = 16;

export function newPassword(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(PASSWORD_BYTES));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

async function replacePassword(id: string): Promise<string> {
  const password = newPassword();
  await changeStation(id, { password });
  return password;
}

/** What to enter in the charger, and whether that has worked. */
export function Credentials({ station }: StationProps): ReactNode {
  const { id, url, loginName, hasPassword, securityProfile } = station;
  const [isAsking, setAsking] = useState(false);
  const making = useAction(() => replacePassword(id), { onDone: () => setAsking(false) });
  const make = (): void => making.mutate();
  const needsPassword = securityProfile !== 3;
  const button = hasPassword ? (
    <Button size="small" onClick={() => setAsking(true)}>
      Replace
    </Button>
  ) : (
    <Button size="small" variant="primary" icon={KeyRound} busy={making.isPending} onClick={make}>
      Create a password
    </Button>
  );

  return (
    <Card
      title="Connect the charger"
      description="Enter these in its OCPP settings, in its app or on its own web page."
    >
      <div className="credentials">
        <Facts>
          <Fact label="URL">
            <Copyable text={url} label="URL" />
          </Fact>
          {needsPassword && (
            <>
              <Fact label="User name">
                <Copyable text={loginName} label="user name" />
              </Fact>
              <Fact
                label="Password"
                detail={hasPassword && !making.data ? "Set. It cannot be shown again." : undefined}
              >
                {making.data ? <Copyable text={making.data} label="password" /> : button}
              </Fact>
            </>
          )}
        </Facts>
      </div>
      <p className="note">
        If it asks for its id separately, enter <code>{id}</code> there and leave{" "}
        <code>{url.slice(url.lastIndexOf("/"))}</code> off the URL.
      </p>
      {making.data && <Notice tone="warn">Copy the password now. It is shown only this once.</Notice>}
      {!isAsking && <ErrorNotice error={making.error} />}
      <RefusedLogin station={station} />
      {(hasPassword || !needsPassword) && <Presence station={station} />}
      <Slot name="charger" station={station} />
      {isAsking && (
        <Dialog
          title="Replace the password?"
          description="The charger is disconnected until you enter the new one in it."
          onClose={() => setAsking(false)}
        >
          <ActionButton label="Replace the password" action={making} variant="danger" onClick={make} />
        </Dialog>
      )}
    </Card>
  );
}

function Presence({ station: { online, ocppVersion, boot } }: StationProps): ReactNode {
  if (online) {
    return (
      <Notice tone="good" title="The charger is online">
        {[boot?.vendor, boot?.model].filter(Boolean).join(" ") || "It"} speaks OCPP {ocppVersion}.
      </Notice>
    );
  }
  return (
    <div className="notice info" role="status">
      <LoaderCircle className="spin" />
      <div>
        <strong>Waiting for the charger</strong>
        <div>This changes by itself once it connects. Many chargers need a restart first.</div>
      </div>
    </div>
  );
}
