import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { type Address, isAddress, isAddressEqual } from "viem";
import { quoteCashOut, readDesk } from "../../backend/contract/desk/desk.ts";
import { useAction } from "../api/use-action.ts";
import { stablecoins } from "../format/money.ts";
import { SubmitButton } from "../ui/button.tsx";
import { Card, SingleStat } from "../ui/card.tsx";
import { Field } from "../ui/field.tsx";
import { ErrorNotice } from "../ui/notice.tsx";
import type { Deployment } from "../wallet/contract-call.ts";
import { sendCashOut, walletReader } from "../wallet/wallet.ts";

interface Props {
  deployment: Deployment;
  wallet: Address;
  /** All that the wallet holds and can claim. */
  chg: bigint;
  /** As the server last named it. */
  knownDesk?: Address;
}

export function CashOut({ deployment, wallet, chg, knownDesk }: Props): ReactNode {
  const [text, setText] = useState<string>(knownDesk ?? "");
  const address = text.trim() as Address;
  const offer = useQuery({
    queryKey: ["desk offer", deployment, address, wallet, String(chg)],
    queryFn: async () => {
      const node = await walletReader({ deployment });
      const { contract, desk } = await readDesk(node, deployment.chainId, address);
      if (!isAddressEqual(contract, deployment.contract)) throw new Error("That desk is another network's.");
      return { stablecoin: desk.stablecoin, ...(await quoteCashOut(node, desk, wallet, chg)) };
    },
    enabled: isAddress(address),
    retry: false,
  });
  const cashing = useAction(() => sendCashOut(address, chg, { deployment, as: wallet }), { done: "Cashed out" });
  return (
    <Card title="Cash out" onSubmit={cashing.mutate}>
      {!knownDesk && (
        <Field
          label="The network's desk, if it has one"
          placeholder="0x…"
          spellCheck={false}
          value={text}
          onValue={setText}
          hint="It is where your wallet sent the stablecoin when you bought CHG. A false one could take your CHG."
        />
      )}
      <ErrorNotice error={offer.error} />
      {offer.data && (
        <SingleStat
          label="For all your CHG, you get"
          value={stablecoins(offer.data.paid, offer.data.stablecoin)}
          hint={`After a fee of ${stablecoins(offer.data.fee, offer.data.stablecoin)}. It takes up to three transactions.`}
        />
      )}
      <SubmitButton label="Cash out" action={cashing} disabled={!offer.data?.paid} />
    </Card>
  );
}
