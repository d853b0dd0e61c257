import type { ReactNode } from "react";
import { LinkButton } from "../../ui/button.tsx";
import { Notice } from "../../ui/notice.tsx";
import { ChargeSource } from "../charge-source.tsx";
import { isLive, type Props } from "./status.tsx";
import { shortfallWords } from "./words.ts";

const FAILURE_SHOWN_MS = 15 * 60_000;
const IN_WALLET = ["topUpDeposit", "raiseSessionCap", "raiseDailyCap"];
const IN_SETTINGS = ["addPort", "giveBatterySize"];

/** What stands in the way, each with the means to clear it. */
export function Advice({ vehicle, charging }: Props): ReactNode {
  const { plan, interventions, lastAction, now } = charging;
  const shortfall = plan?.shortfall && shortfallWords(plan.shortfall);
  const isRecent = lastAction && Date.parse(now) - Date.parse(lastAction.createdAt) < FAILURE_SHOWN_MS;
  function wayOut(code: string): ReactNode {
    if (IN_WALLET.includes(code)) return <LinkButton href="/wallet">Open your deposit</LinkButton>;
    return IN_SETTINGS.includes(code) && <LinkButton href={`/vehicles/${vehicle.id}/settings`}>Set it up</LinkButton>;
  }
  return (
    <>
      {isRecent && lastAction.failureReason && (
        <Notice tone="bad" title={`It did not ${lastAction.kind}`}>
          {lastAction.failureReason.detail}
        </Notice>
      )}
      {shortfall && (
        <Notice tone="warn" title={shortfall[0]}>
          {shortfall[1]}
        </Notice>
      )}
      {plan?.cutShort && isLive(charging) && (
        <Notice>It will be ready earlier than you asked, as a session cannot last until then.</Notice>
      )}
      {interventions.map(({ code, detail }) => (
        <Notice key={code} tone="warn" action={wayOut(code)}>
          {detail}
        </Notice>
      ))}
      {interventions.some(({ code }) => code === "giveStateOfCharge") && <ChargeSource vehicle={vehicle} />}
    </>
  );
}
