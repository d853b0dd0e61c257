import { type ReactNode, useState } from "react";
import type { ReviewedAdmissionView } from "../../backend/api/schemas/admission.ts";
import { stationKey } from "../../backend/contract/ids.ts";
import { callApi } from "../api/client.ts";
import { useCoin } from "../api/network.ts";
import { useMe } from "../api/profile.ts";
import { useAction } from "../api/use-action.ts";
import { useTimes } from "../format/times.ts";
import { RequestFacts } from "../owner/request-facts.tsx";
import { REQUEST_LOOKS } from "../owner/requests.tsx";
import { tariffOf } from "../tariffs/draft.ts";
import { publishTariff } from "../tariffs/publish.ts";
import { StatusBadge } from "../ui/badge.tsx";
import { Button, SubmitButton } from "../ui/button.tsx";
import { Card } from "../ui/card.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Field } from "../ui/field.tsx";
import { ErrorNotice, Notice } from "../ui/notice.tsx";
import { sendCall } from "../wallet/wallet.ts";

type Props = { admission: ReviewedAdmissionView };

export function AdmissionCard({ admission, canAdmit }: Props & { canAdmit: boolean }): ReactNode {
  const coin = useCoin();
  const { name, status, stationId, owner, ratedPowerW, tariff, tariffId, rivals, reason, createdAt } = admission;
  const { address } = useMe();
  const { dateTime } = useTimes();
  const [isDeclining, setDeclining] = useState(false);
  async function admit(): Promise<void> {
    const args = [
      stationKey(stationId),
      owner,
      ratedPowerW,
      await publishTariff(tariffOf(tariff), address, tariffId),
    ] as const;
    await sendCall({ functionName: "admitStation", args }, { as: address });
  }
  const admitting = useAction(admit, { done: `${name} is admitted` });
  const isOpen = status === "pending" && !admitting.isSuccess;
  const cost = tariffId === null ? "two transactions, as its tariff is new" : "one transaction";

  return (
    <Card
      title={name}
      description={`Asked ${dateTime(createdAt)}`}
      actions={<StatusBadge look={REQUEST_LOOKS[status]} />}
    >
      <RequestFacts admission={admission} />
      {reason && <Notice title="The reason given">{reason}</Notice>}
      {isOpen && rivals > 0 && (
        <Notice tone="warn" title={`${rivals + 1} wallets ask for this id`}>
          Only one can have it, and an admission cannot be undone.
        </Notice>
      )}
      {status === "pending" && admitting.isSuccess && (
        <Notice tone="good">Admitted. Waiting for the chain to confirm it.</Notice>
      )}
      <ErrorNotice error={admitting.error} />
      {isOpen && (
        <div className="row">
          {canAdmit && (
            <Button variant="primary" runs={admitting}>
              Admit
            </Button>
          )}
          <Button disabled={admitting.isPending} onClick={() => setDeclining(true)}>
            Decline
          </Button>
        </div>
      )}
      {isOpen && canAdmit && (
        <p className="note">
          Admitting needs {coin} for {cost}.
        </p>
      )}
      {isDeclining && <DeclineDialog admission={admission} onClose={() => setDeclining(false)} />}
    </Card>
  );
}

function DeclineDialog({ admission: { id, name }, onClose }: Props & { onClose(): void }): ReactNode {
  const [reason, setReason] = useState("");
  const declining = useAction(
    () => callApi("POST /api/admin/admissions/{id}/decline", { params: { id }, body: { reason } }),
    { done: "Declined", onDone: onClose },
  );
  return (
    <Dialog
      title={`Decline ${name}`}
      description="The owner reads your reason, and can ask again."
      onSubmit={declining.mutate}
      onClose={onClose}
    >
      <Field label="Reason" required maxLength={500} value={reason} onValue={setReason} />
      <SubmitButton label="Decline the request" action={declining} variant="danger" />
    </Dialog>
  );
}
