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
import { money, offeredText, stablecoins } from "../format/money.ts";
import { Button, SubmitButton } from "../ui/button.tsx";
import { Fact, Facts } from "../ui/card.tsx";
import { Dialog } from "../ui/dialog.tsx";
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
  const total = totalOf(account);
  const [edited, setEdited] = useState<string>();
  // Until another is typed, the server names the sum: it leaves a reward that is too small for it to claim.
  const typed = edited === undefined ? undefined : (readMoney(edited, total) ?? 0n);
  const quote = useQuery({
    queryKey: ["cash-out quote", address, String(typed)],
    queryFn: () => callApi("POST /api/desk/cash-outs/quotes", { body: { wallet: address, amount: typed } }),
    enabled: typed !== 0n,
    meta: { isConstant: true },
    staleTime: Number.POSITIVE_INFINITY,
    gcTime: 0,
    retry: false,
  });
  const amount = typed ?? (quote.data ? BigInt(quote.data.typedData.message.value) : total);

  const cashing = useAction(
    async (payer: "server" | "wallet") => {
      if (payer === "wallet") return sendCashOut(desk.address, amount, { as: address });
      await cashOut(client, await walletSigner({ as: address }), amount);
    },
    { done: `Cashed out. The ${stablecoin.symbol} is in your wallet`, onDone: onClose },
  );
  const error = cashing.error ?? quote.error;
  const isSmartWallet = quote.data?.takesPermit === false;
  const isDeclined = (error instanceof ApiError && DECLINED.includes(error.code)) || cashing.variables === "wallet";
  const withOwnGas = `Cash out, and pay the gas in ${coin}`;

  function edit(text: string): void {
    setEdited(text);
    if (cashing.isError) cashing.reset();
  }

  return (
    <Dialog
      title="Cash out"
      description={`${isSmartWallet ? "A smart wallet sends this itself" : `One signature, and no ${coin}`}. Earnings and rewards are claimed on the way.`}
      onSubmit={() => cashing.mutate(isSmartWallet ? "wallet" : "server")}
      onClose={onClose}
    >
      <AmountField
        label="Amount"
        value={edited ?? offeredText(amount)}
        onValue={edit}
        hint={`Up to ${money(total)}.`}
      />
      {quote.data && (
        <Facts>
          {typed === undefined && amount < total && <Fact label="Left to claim later">{money(total - amount)}</Fact>}
          <Fact label="Fee" detail={`${feeBps / 100}% of what you did not buy here, such as earnings`}>
            {stablecoins(quote.data.fee, stablecoin)}
          </Fact>
          <Fact total label="You get">
            {stablecoins(quote.data.paid, stablecoin)}
          </Fact>
        </Facts>
      )}
      <SubmitButton
        label={isSmartWallet ? withOwnGas : "Sign and cash out"}
        action={cashing}
        error={error}
        size="large"
        disabled={!quote.data}
      />
      {isDeclined && !isSmartWallet && !cashing.isPending && (
        <Button onClick={() => cashing.mutate("wallet")}>{withOwnGas}</Button>
      )}
    </Dialog>
  );
}
