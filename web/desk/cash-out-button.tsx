import { useQuery } from "@tanstack/react-query";
import { Banknote } from "lucide-react";
import { type ComponentProps, type ReactNode, useState } from "react";
import type { DeskTermsView } from "../../backend/api/schemas/desk.ts";
import { ApiError } from "../../backend/sdk/client.ts";
import { cashOut } from "../../backend/sdk/desk.ts";
import type { AccountView } from "../../backend/sdk/index.ts";
import { callApi, client } from "../api/client.ts";
import { useCoin } from "../api/network.ts";
import { useMe } from "../api/profile.ts";
import { useAction } from "../api/use-action.ts";
import { money, moneyText, stablecoins } from "../format/money.ts";
import { Button, SubmitButton } from "../ui/button.tsx";
import { Fact, Facts } from "../ui/card.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { ErrorNotice } from "../ui/notice.tsx";
import { AmountField, readMoney } from "../ui/number-fields.tsx";
import { sendCashOut, walletSigner } from "../wallet/wallet.ts";

/** The server will not pay the gas, and the wallet's own transaction would work. */
const DECLINED = ["permitNeedsKey", "amountTooSmall", "allowanceUsed", "gasUnavailable", "oracleUnavailable"];

interface Props {
  desk: DeskTermsView;
  account: AccountView;
}

export function CashOutButton({ desk, account, ...button }: Props & ComponentProps<typeof Button>): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button
        variant="primary"
        icon={Banknote}
        disabled={totalOf(account) === 0n}
        onClick={() => setOpen(true)}
        {...button}
      />
      {isOpen && <CashOutDialog desk={desk} account={account} onClose={() => setOpen(false)} />}
    </>
  );
}

function totalOf({ balance, earnings, rewards }: AccountView): bigint {
  return BigInt(balance) + BigInt(earnings) + BigInt(rewards);
}

function CashOutDialog({ desk, account, onClose }: Props & { onClose(): void }): ReactNode {
  const coin = useCoin();
  const { address } = useMe();
  const { stablecoin, feeBps } = desk;
  const [total] = useState(totalOf(account));
  const [text, setText] = useState(moneyText(total));
  const typed = readMoney(text, total) ?? 0n;
  // For all of it the server names the sum, as it leaves a reward that is too small for it to claim.
  const amount = typed === total ? undefined : typed;

  const cashing = useAction(
    async (payer: "server" | "wallet") => {
      if (payer === "wallet") return sendCashOut(desk.address, typed, { as: address });
      await cashOut(client, await walletSigner({ as: address }), quoted);
    },
    { done: `Cashed out. The ${stablecoin.symbol} is in your wallet`, onDone: onClose },
  );
  const quote = useQuery({
    queryKey: ["cash-out quote", address, String(amount)],
    queryFn: () => callApi("POST /api/desk/cash-outs/quotes", { body: { wallet: address, amount } }),
    enabled: typed > 0n && !cashing.isPending,
    meta: { isConstant: true },
    gcTime: 0,
    retry: false,
  });
  const quoted: bigint | undefined = quote.data && BigInt(quote.data.typedData.message.value);
  const error = cashing.error ?? quote.error;
  const isDeclined = (error instanceof ApiError && DECLINED.includes(error.code)) || cashing.variables === "wallet";

  return (
    <Dialog
      title="Cash out"
      description={`One signature, and no ${coin}. Earnings and rewards are claimed on the way.`}
      onSubmit={() => cashing.mutate("server")}
      onClose={onClose}
    >
      <AmountField label="Amount" value={text} onValue={setText} hint={`Up to ${money(total)}.`} />
      {quote.data && (
        <Facts>
          {amount === undefined && quoted !== total && (
            <Fact label="Left to claim later" detail="Too little for us to pay its gas">
              {money(total > (quoted ?? 0n) ? total - (quoted ?? 0n) : 0n)}
            </Fact>
          )}
          <Fact label="Fee" detail={`${feeBps / 100}% of what you did not buy here, such as earnings`}>
            {stablecoins(quote.data.fee, stablecoin)}
          </Fact>
          <Fact total label="You get">
            {stablecoins(quote.data.paid, stablecoin)}
          </Fact>
        </Facts>
      )}
      <ErrorNotice error={cashing.error ? null : quote.error} />
      <SubmitButton label="Sign and cash out" action={cashing} size="large" disabled={!quote.data} />
      {isDeclined && !cashing.isPending && (
        <Button onClick={() => cashing.mutate("wallet")}>Cash out, and pay the gas in {coin}</Button>
      )}
    </Dialog>
  );
}
