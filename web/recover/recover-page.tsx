import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { type Address, isAddress } from "viem";
import { currencyOf } from "../../backend/domain/pricing/currency.ts";
import { lastNetwork, useCoin } from "../api/network.ts";
import { stored } from "../api/stored.ts";
import { useAction } from "../api/use-action.ts";
import { money } from "../format/money.ts";
import { Button, SubmitButton } from "../ui/button.tsx";
import { Card, Facts } from "../ui/card.tsx";
import { ChainFact } from "../ui/copy.tsx";
import { Field } from "../ui/field.tsx";
import { Page } from "../ui/page.tsx";
import { Loaded } from "../ui/states.tsx";
import type { Deployment } from "../wallet/contract-call.ts";
import { connectWallet, useWallet, walletReader } from "../wallet/wallet.ts";
import { CashOut } from "./cash-out.tsx";
import { HeldFunds } from "./held-funds.tsx";
import { readHoldings } from "./holdings.ts";

const typedContract = stored("typedContract", "");

/** Needs no server: all that it knows comes through the wallet. */
export default function RecoverPage(): ReactNode {
  const coin = useCoin();
  const network = lastNetwork.use();
  const wallet = useWallet();
  const [edited, setEdited] = useState<string>();
  const [deployment, setDeployment] = useState<Deployment>();
  const text = edited ?? network?.contract ?? typedContract.get();
  const contract = text.trim();
  const isKnown = contract.toLowerCase() === network?.contract.toLowerCase();

  const opening = useAction(async () => {
    const { chainId } = await connectWallet();
    const chosen = { contract: contract as Address, chainId: isKnown && network ? network.chainId : chainId };
    await walletReader({ deployment: chosen });
    typedContract.set(contract);
    setDeployment(chosen);
  });

  return (
    <Page
      title="Recover funds"
      description={`Your money is in the contract, not on our server. This page needs only your wallet, and a little ${coin} for fees.`}
      narrow
    >
      {deployment && wallet ? (
        <Funds deployment={deployment} driver={wallet.address} onChange={() => setDeployment(undefined)} />
      ) : (
        <Card onSubmit={opening.mutate}>
          <Field
            label="ChargeCoin's contract"
            placeholder="0x…"
            spellCheck={false}
            value={text}
            onValue={setEdited}
            hint={
              isKnown
                ? `As the server last named it, on chain ${network?.chainId}.`
                : "It is the address of the CHG token in your wallet, and stands in every receipt. Put your wallet on its network."
            }
            error={
              contract && !isAddress(contract)
                ? "This is not an address. Check it for a missing or wrong character."
                : undefined
            }
          />
          <SubmitButton label="Look for my funds" action={opening} size="large" disabled={!isAddress(contract)} />
        </Card>
      )}
    </Page>
  );
}

function Funds({
  deployment,
  driver,
  onChange,
}: {
  deployment: Deployment;
  driver: Address;
  onChange(): void;
}): ReactNode {
  const holdings = useQuery({
    queryKey: ["holdings", deployment, driver],
    queryFn: async () => readHoldings(await walletReader({ deployment }), deployment.contract, driver),
  });
  const network = lastNetwork.use();
  const isKnown = deployment.contract.toLowerCase() === network?.contract.toLowerCase();
  const owned = holdings.data ? holdings.data.balance + holdings.data.claimable : 0n;
  // Another network's CHG is not worth what this one's is.
  const currency = currencyOf(isKnown ? network.desk : undefined);
  return (
    <>
      <Loaded query={holdings}>
        {(loaded) => <HeldFunds holdings={loaded} deployment={deployment} driver={driver} currency={currency} />}
      </Loaded>
      {owned > 0n && (
        <CashOut
          deployment={deployment}
          wallet={driver}
          chg={owned}
          knownDesk={isKnown ? network.desk?.address : undefined}
        />
      )}
      <Card>
        <Facts>
          <ChainFact
            label="Wallet"
            detail={holdings.data && `Holds ${money(holdings.data.balance, currency)}`}
            hex={driver}
          />
          <ChainFact label="Contract" detail={`On chain ${deployment.chainId}`} hex={deployment.contract} />
        </Facts>
        <div className="row">
          <Button size="small" busy={holdings.isFetching} onClick={() => void holdings.refetch()}>
            Check again
          </Button>
          <Button size="small" variant="quiet" onClick={onChange}>
            Change the contract
          </Button>
        </div>
      </Card>
    </>
  );
}
