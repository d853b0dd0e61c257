import { Bell } from "lucide-react";
import type { ReactNode } from "react";
import type { PushKind } from "../../backend/domain/access/push-kinds.ts";
import { callWith, client } from "../api/client.ts";
import { stored } from "../api/stored.ts";
import { useAction } from "../api/use-action.ts";
import { Button } from "../ui/button.tsx";
import { Card } from "../ui/card.tsx";
import { ErrorNotice } from "../ui/notice.tsx";
import { canPush, subscribe } from "./browser.ts";
import { Kinds, useWalletSubscription } from "./kinds.tsx";

const KEPT = 20;
const KINDS: PushKind[] = ["chargeEnded", "idleFees"];

/** The sessions that this browser follows, newest first. */
const followed = stored<{ id: string; muted: PushKind[] }[]>("followedSessions", []);

interface Props {
  sessionId: string;
  token: string | undefined;
  /** Its driver is signed in. */
  isOwn: boolean;
}

/** For one session, with no sign-in. Nothing if the browser gets all of its driver's notifications anyway. */
export function SessionNotifications({ sessionId: id, token, isOwn }: Props): ReactNode {
  const ofWallet = useWalletSubscription(isOwn).data;
  const own = followed.use().find((session) => session.id === id);
  const saving = useAction(async (muted: PushKind[]) => {
    const body = { ...(await subscribe()), muted };
    await callWith({ ...client, token }, "PUT /api/customer/sessions/{id}/push-subscription", { params: { id }, body });
    followed.set([{ id, muted }, ...followed.get().filter((session) => session.id !== id)].slice(0, KEPT));
  });
  if (!canPush || (ofWallet && !own)) return null;
  return (
    <>
      <ErrorNotice error={saving.error} />
      {own ? (
        <Card>
          <Kinds
            legend="This browser is notified when"
            kinds={KINDS}
            muted={saving.isPending ? saving.variables : own.muted}
            onMuted={saving.mutate}
          />
        </Card>
      ) : (
        <Button icon={Bell} busy={saving.isPending} onClick={() => saving.mutate([])}>
          Notify me when it ends
        </Button>
      )}
    </>
  );
}
