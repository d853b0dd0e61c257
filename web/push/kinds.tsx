import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import type { PushSubscriptionView } from "../../backend/api/routes/push.ts";
import type { PushKind } from "../../backend/domain/access/push-kinds.ts";
import { canRead } from "../api/live.ts";
import { Checkbox } from "../ui/field.tsx";
import { findWalletSubscription } from "./browser.ts";

const LABELS: Record<PushKind, string> = {
  chargeEnded: "A charge has ended or was cut off",
  idleFees: "Idle fees are about to begin",
  planLate: "A plan will miss its deadline",
  chargerOffline: "A charger is offline",
  chargerFaulted: "A charger has a fault",
  sessionHeld: "A session is held",
  admission: "A request for admission is decided",
};

export function useWalletSubscription(isSignedIn: boolean): UseQueryResult<PushSubscriptionView | null> {
  return useQuery({
    queryKey: ["push", isSignedIn],
    queryFn: findWalletSubscription,
    enabled: canRead.use() && isSignedIn,
  });
}

interface Props {
  legend: string;
  kinds: readonly PushKind[];
  muted: PushKind[];
  onMuted(muted: PushKind[]): void;
}

export function Kinds({ legend, kinds, muted, onMuted }: Props): ReactNode {
  return (
    <fieldset className="field-group">
      <legend>{legend}</legend>
      <div>
        {kinds.map((kind) => (
          <Checkbox
            key={kind}
            label={LABELS[kind]}
            checked={!muted.includes(kind)}
            onValue={(isOn) => onMuted(isOn ? muted.filter((each) => each !== kind) : [...muted, kind])}
          />
        ))}
      </div>
    </fieldset>
  );
}
