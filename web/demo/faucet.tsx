import { Droplet } from "lucide-react";
import type { ReactNode } from "react";
import { callApi } from "../api/client.ts";
import { useDesk } from "../api/network.ts";
import { useAction } from "../api/use-action.ts";
import { Button } from "../ui/button.tsx";
import { ErrorNotice } from "../ui/notice.tsx";
import { connectWallet } from "../wallet/wallet.ts";

export default function Faucet(): ReactNode {
  const desk = useDesk();
  const asking = useAction(
    async () => {
      const body = { address: (await connectWallet()).address };
      await callApi(desk ? "POST /api/demo/stablecoin" : "POST /api/demo/faucet", { body });
    },
    { done: "The play money is in your wallet" },
  );
  return (
    <>
      <Button size="small" icon={Droplet} runs={asking}>
        {desk ? `Get 100 demo ${desk.stablecoin.symbol}` : "Get 1,000 demo CHG"}
      </Button>
      <ErrorNotice error={asking.error} />
    </>
  );
}
