import { useMutation, useQuery } from "@tanstack/react-query";
import { QrCode, WalletMinimal } from "lucide-react";
import type { ReactNode } from "react";
import { Slot } from "../slots.tsx";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { ErrorNotice } from "../ui/notice.tsx";
import { Loaded } from "../ui/states.tsx";
import { connectTo, listWallets, nameOf } from "./connection.ts";
import { OpenInWallet } from "./open-in-wallet.tsx";
import { Pairing } from "./pairing.tsx";
import { choice, WalletError } from "./state.ts";

export default function ChooseWallet(): ReactNode {
  const wallets = useQuery({ queryKey: ["wallets"], queryFn: listWallets, structuralSharing: false });
  const connecting = useMutation({ mutationFn: connectTo });
  function dismiss(): void {
    choice.get()?.reject(new WalletError("dismissed", "No wallet was chosen."));
    choice.set(null);
  }
  return (
    <Dialog
      title="Connect a wallet"
      description="Connecting shows us your address. It moves no money."
      onClose={dismiss}
    >
      <Loaded query={wallets}>
        {(connectors) => (
          <>
            {connectors.map((connector) => (
              <Button
                key={connector.uid}
                size="large"
                icon={connector.type === "walletConnect" ? QrCode : WalletMinimal}
                busy={connecting.isPending && connecting.variables.uid === connector.uid}
                onClick={() => connecting.mutate(connector)}
              >
                {nameOf(connector)}
              </Button>
            ))}
            {connectors.every(({ type }) => type === "walletConnect") && <OpenInWallet />}
          </>
        )}
      </Loaded>
      <Pairing />
      <ErrorNotice error={connecting.error} />
      <Slot name="walletChoices" />
    </Dialog>
  );
}
