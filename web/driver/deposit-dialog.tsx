import { type ReactNode, useState } from "react";
import { topUpDeposit, withdrawDeposit } from "../../backend/sdk/deposit.ts";
import { buyMissing } from "../../backend/sdk/desk.ts";
import type { DepositView } from "../../backend/sdk/index.ts";
import { client } from "../api/client.ts";
import { refresh } from "../api/live.ts";
import { useCoin, useDesk } from "../api/network.ts";
import { useMe } from "../api/profile.ts";
import { useAction } from "../api/use-action.ts";
import { BoughtNotice } from "../desk/bought-notice.tsx";
import { money, offeredText } from "../format/money.ts";
import { SubmitButton } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { AmountField, readMoney } from "../ui/number-fields.tsx";
import { walletSigner } from "../wallet/wallet.ts";

const WORDS = {
  topUp: { title: "Top up the deposit", button: "Sign and top up", done: "Topped up" },
  withdraw: { title: "Withdraw from the deposit", button: "Sign and withdraw", done: "Withdrawn to your wallet" },
  caps: { title: "Change the caps", button: "Sign and change", done: "The caps have changed" },
};

export type DepositChange = keyof typeof WORDS;

interface Props {
  change: DepositChange;
  deposit: DepositView;
  onClose(): void;
}

export function DepositDialog({ change, deposit, onClose }: Props): ReactNode {
  const coin = useCoin();
  const desk = useDesk();
  const buys =
    desk && change === "topUp" ? ` A second one buys what is missing with your ${desk.stablecoin.symbol}.` : "";
  const { address } = useMe();
  const { title, button, done } = WORDS[change];
  const typed = (baseUnits: string): string => (baseUnits === "0" ? "" : offeredText(baseUnits));
  const [amountText, setAmount] = useState(change === "withdraw" ? typed(deposit.withdrawable) : "");
  const [sessionText, setSessionCap] = useState(typed(deposit.sessionCap));
  const [dailyText, setDailyCap] = useState(typed(deposit.dailyCap));
  const amount = readMoney(amountText, deposit.withdrawable) ?? 0n;
  const sessionCap = readMoney(sessionText, deposit.sessionCap) ?? 0n;
  const dailyCap = readMoney(dailyText, deposit.dailyCap) ?? 0n;
  const [bought, setBought] = useState<bigint>();
  const asksCaps = change === "caps" || deposit.balance === "0";
  const isComplete = (change === "caps" || amount > 0n) && (!asksCaps || (sessionCap > 0n && dailyCap > 0n));

  const changing = useAction(
    async () => {
      // To the contract, lowering a cap is a withdrawal of nothing, and raising one a top-up of nothing.
      const lowers = sessionCap < BigInt(deposit.sessionCap) || dailyCap < BigInt(deposit.dailyCap);
      const send = change === "withdraw" || (change === "caps" && lowers) ? withdrawDeposit : topUpDeposit;
      const signer = await walletSigner({ as: address });
      const purchase = change === "topUp" && (await buyMissing(client, signer, amount));
      if (purchase) {
        setBought(purchase.chg);
        void refresh(({ meta }) => !meta?.isConstant);
      }
      return send(client, signer, asksCaps ? { amount, sessionCap, dailyCap } : { amount });
    },
    { done, onDone: onClose },
  );

  return (
    <Dialog
      title={title}
      description={`One signature, and no ${coin}.${buys}`}
      onSubmit={changing.mutate}
      onClose={onClose}
    >
      {change !== "caps" && (
        <AmountField
          label="Amount"
          value={amountText}
          onValue={setAmount}
          hint={change === "withdraw" && `Up to ${money(deposit.withdrawable)} can leave now.`}
        />
      )}
      {asksCaps && (
        <>
          <AmountField
            label="Cap per session"
            value={sessionText}
            onValue={setSessionCap}
            hint="A charge stops before it costs more."
          />
          <AmountField
            label="Cap per day"
            value={dailyText}
            onValue={setDailyCap}
            hint="The most that a lost card could spend in a day."
          />
        </>
      )}
      <BoughtNotice chg={bought} isPending={changing.isPending} />
      <SubmitButton label={button} action={changing} size="large" disabled={!isComplete} />
    </Dialog>
  );
}
