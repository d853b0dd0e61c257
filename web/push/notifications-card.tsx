import { Bell, BellOff } from "lucide-react";
import type { ReactNode } from "react";
import { DRIVER_PUSH_KINDS, OWNER_PUSH_KINDS, type PushKind } from "../../backend/domain/access/push-kinds.ts";
import { callApi } from "../api/client.ts";
import { useMe } from "../api/profile.ts";
import { useAction } from "../api/use-action.ts";
import { Button } from "../ui/button.tsx";
import { Card } from "../ui/card.tsx";
import { ErrorNotice } from "../ui/notice.tsx";
import { canPush, notifiedWallet, subscribe, unsubscribeWallet } from "./browser.ts";
import { Kinds, useWalletSubscription } from "./kinds.tsx";

export function NotificationsCard(): ReactNode {
  const subscription = useWalletSubscription(true).data;
  const { address } = useMe();
  const saving = useAction(async (muted: PushKind[]) => {
    await callApi("PUT /api/push-subscriptions", { body: { ...(await subscribe()), muted } });
    notifiedWallet.set(address);
  });
  const ending = useAction(unsubscribeWallet);
  const muted = saving.isPending ? saving.variables : (subscription?.muted ?? []);
  return (
    <Card title="Notifications" description="They reach this browser even while it is closed, until you sign out.">
      {!canPush && (
        <p className="muted">
          This browser cannot receive them. On an iPhone, add this page to the Home Screen and open it from there.
        </p>
      )}
      {subscription && (
        <>
          <Kinds legend="As a driver" kinds={DRIVER_PUSH_KINDS} muted={muted} onMuted={saving.mutate} />
          <Kinds legend="As an owner, or their staff" kinds={OWNER_PUSH_KINDS} muted={muted} onMuted={saving.mutate} />
          <Button icon={BellOff} runs={ending}>
            Turn them all off
          </Button>
        </>
      )}
      <ErrorNotice error={saving.error ?? ending.error} />
      {canPush && !subscription && (
        <Button icon={Bell} busy={saving.isPending} onClick={() => saving.mutate([])}>
          Turn on in this browser
        </Button>
      )}
    </Card>
  );
}
