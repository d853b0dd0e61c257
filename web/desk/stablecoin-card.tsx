import { Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { DeskTermsView } from "../../backend/api/schemas/desk.ts";
import { CHG, stablecoinFor } from "../../backend/domain/pricing/currency.ts";
import { buy } from "../../backend/sdk/desk.ts";
import { client } from "../api/client.ts";
import { useCoin } from "../api/network.ts";
import { useMe } from "../api/profile.ts";
import { useAction } from "../api/use-action.ts";
import { money, stablecoins } from "../format/money.ts";
import { Button, SubmitButton } from "../ui/button.tsx";
import { Card, SingleStat } from "../ui/card.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { AmountField, readMoney } from "../ui/number-fields.tsx";
import { walletSigner } from "../wallet/wallet.ts";
import { GetToken } from "./get-token.tsx";
import { useFunds } from "./use-funds.ts";

export function StablecoinCard({ desk }: { desk: DeskTermsView }): ReactNode {
  const { address } = useMe();
  const { stablecoin, price } = desk;
  const [isWaiting, setWaiting] = useState(false);
  const [isBuying, setBuying] = useState(false);
  const { funds } = useFunds(address, isWaiting);
  const isEmpty = funds?.stablecoin === 0n;
  if (isWaiting !== isEmpty) setWaiting(isEmpty);
  return (
    <Card
      title={`Your ${stablecoin.symbol}`}
      description={`Charges are paid in CHG, which always costs ${stablecoins(price, stablecoin)}. A charge buys what it needs.`}
    >
      <SingleStat label="Not yet turned into CHG" value={funds ? stablecoins(funds.stablecoin, stablecoin) : "…"} />
      <GetToken wallet={address}>
        <Button size="small" icon={Plus} disabled={!funds || isEmpty} onClick={() => setBuying(true)}>
          Buy CHG now
        </Button>
      </GetToken>
      {isBuying && <BuyDialog desk={desk} onClose={() => setBuying(false)} />}
    </Card>
  );
}

function BuyDialog({ desk, onClose }: { desk: DeskTermsView; onClose(): void }): ReactNode {
  const coin = useCoin();
  const { address } = useMe();
  const [text, setText] = useState("");
  const chg = readMoney(text) ?? 0n;
  const buying = useAction(
    async () => buy(client, await walletSigner({ as: address }), stablecoinFor(chg, BigInt(desk.price))),
    { done: "Bought. It is in your wallet", onDone: onClose },
  );
  return (
    <Dialog
      title="Buy CHG"
      description={`One signature, and no ${coin}. What you buy, you can cash out again with no fee.`}
      onSubmit={buying.mutate}
      onClose={onClose}
    >
      <AmountField label="Amount" value={text} onValue={setText} hint={chg > 0n && `You get ${money(chg, CHG)}.`} />
      <SubmitButton label="Sign and buy" action={buying} size="large" disabled={chg === 0n} />
    </Dialog>
  );
}
