import { CircleCheck } from "lucide-react";
import type { ReactNode } from "react";
import type { Address } from "viem";
import { NOTICE_SECONDS } from "../../backend/contract/limits.ts";
import type { Currency } from "../../backend/domain/pricing/currency.ts";
import { useAction } from "../api/use-action.ts";
import { money } from "../format/money.ts";
import { duration } from "../format/quantities.ts";
import { useTimes } from "../format/times.ts";
import { Button } from "../ui/button.tsx";
import { Card, SingleStat } from "../ui/card.tsx";
import { ErrorNotice } from "../ui/notice.tsx";
import { Empty } from "../ui/states.tsx";
import type { ContractCall, Deployment } from "../wallet/contract-call.ts";
import { sendCall } from "../wallet/wallet.ts";
import { type Holdings, noticeCall } from "./holdings.ts";

/** A sum that the contract holds, and the call that brings it closer. */
interface Sum {
  key: string;
  label: string;
  amount: bigint;
  hint: string;
  button: string;
  /** Absent while it is too early. */
  call?: ContractCall;
}

interface Props {
  holdings: Holdings;
  deployment: Deployment;
  driver: Address;
  currency: Currency;
}

export function HeldFunds({ holdings, deployment, driver, currency }: Props): ReactNode {
  const { dateTime } = useTimes();
  const sums = listSums(holdings, driver, (seconds) => dateTime(seconds * 1000));
  if (sums.length > 0)
    return sums.map((sum) => (
      <SumCard key={sum.key} sum={sum} deployment={deployment} driver={driver} currency={currency} />
    ));
  return (
    <Card>
      <Empty icon={CircleCheck} title="Nothing is waiting">
        The contract holds no prepayment, deposit, earnings or rewards for this wallet.
      </Empty>
    </Card>
  );
}

function listSums(
  { now, escrowed, deposit, claimable }: Holdings,
  driver: Address,
  when: (seconds: number) => string,
): Sum[] {
  const { balance, pending } = deposit;
  const prepayments = escrowed.map(
    ({ key, prepayment, expiry }): Sum => ({
      key,
      label: "Prepayment",
      amount: prepayment,
      button: "Reclaim",
      hint:
        expiry <= now
          ? "It has expired, and is yours again."
          : `Yours again from ${when(expiry)}, unless it is settled first.`,
      call: expiry <= now ? { functionName: "reclaim", args: [key] } : undefined,
    }),
  );
  const underNotice: Sum = {
    key: "pending",
    label: "Deposit under notice",
    button: "Withdraw",
    amount: pending.amount < balance ? pending.amount : balance,
    hint: pending.readyAt <= now ? "The notice is over." : `You can withdraw it from ${when(pending.readyAt)}.`,
    call: pending.readyAt <= now ? { functionName: "completeWithdrawal", args: [driver] } : undefined,
  };
  const onDeposit: Sum = {
    key: "deposit",
    label: "Deposit",
    button: "Give notice",
    call: noticeCall(driver, deposit),
    amount: balance - underNotice.amount,
    hint: `Give notice now, and withdraw all of it after ${duration(NOTICE_SECONDS)}.`,
  };
  const earned: Sum = {
    key: "claimable",
    label: "Earnings and rewards",
    amount: claimable,
    hint: "Yours at any time.",
    button: "Claim",
    call: { functionName: "claim", args: [driver] },
  };
  return [...prepayments, underNotice, onDeposit, earned].filter(({ amount }) => amount > 0n);
}

function SumCard({ sum, deployment, driver, currency }: { sum: Sum } & Omit<Props, "holdings">): ReactNode {
  const { label, amount, hint, button, call } = sum;
  const sending = useAction((chosen: ContractCall) => sendCall(chosen, { deployment, as: driver }), { done: "Done" });
  return (
    <Card>
      <div className="row spread">
        <SingleStat label={label} value={money(amount, currency)} />
        <Button
          variant="primary"
          disabled={!call}
          busy={sending.isPending}
          onClick={() => call && sending.mutate(call)}
        >
          {button}
        </Button>
      </div>
      <p className="note">{hint}</p>
      <ErrorNotice error={sending.error} />
    </Card>
  );
}
