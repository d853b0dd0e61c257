import type { ReactNode } from "react";
import { useTimes } from "../../format/times.ts";
import { Notice } from "../../ui/notice.tsx";
import type { StationProps } from "../stations.ts";

/** What to do, by a part of the server's reason. */
const ADVICE: [RegExp, string][] = [
  [/wrong password/, "Enter the password in the charger again. If you no longer have it, replace it."],
  [/no password set/, "Create a password, and enter it in the charger."],
  [/login name/, "The charger logs in under another user name. Change it there, or under Setup, Connection."],
  [/no basic credentials/, "Turn on basic authentication in the charger, and enter its user name and password."],
  [/certificate/, "Check the charger's client certificate, and the fingerprint under Setup, Connection."],
  [/TLS/, "The charger's URL must begin with wss://."],
  [/assume OCPP/, "Turn on “Assume OCPP 1.6” under Setup, Connection."],
  [/subprotocol/, "Set the charger to OCPP 1.6J, 2.0.1 or 2.1."],
];

/** Shown only while the charger is offline, since anyone can try to log in under its id. */
export function RefusedLogin({ station: { online, refusedLogin } }: StationProps): ReactNode {
  const { dateTime } = useTimes();
  if (online || !refusedLogin) return null;
  const { at, reason, address } = refusedLogin;
  return (
    <Notice tone="bad" title={`A login was refused: ${reason}`}>
      {ADVICE.find(([pattern]) => pattern.test(reason))?.[1]}
      <div className="note breakable">
        {dateTime(at)}
        {address && `, from ${address}`}
      </div>
    </Notice>
  );
}
