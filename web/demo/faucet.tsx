import { Droplet } from "lucide-react";
import type { ReactNode } from "react";
import { callApi } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { Button } from "../ui/button.tsx";
import { ErrorNotice } from "../ui/notice.tsx";
import { connectWallet } from "../wallet/wallet.ts";

export default function Faucet(): ReactNode {
  const asking = useAction(
    async () => callApi("POST /api/demo/faucet", { body: { address: (await connectWallet()).address } }),
    { done: "The play money is in your wallet" },
  );
  return (
    <>
      <Button size="small" icon={Droplet} runs={asking}>
        Get 1,000 demo CHG
      </Button>
      <ErrorNotice error={asking.error} />
    </>
  );
}
