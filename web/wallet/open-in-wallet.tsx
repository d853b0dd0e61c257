import { WalletMinimal } from "lucide-react";
import type { ReactNode } from "react";
import { Copyable } from "../ui/copy.tsx";

/** Each wallet's own link for opening a page in its browser. */
function walletLinks({ href, host, pathname, search, origin }: Location): Record<string, string> {
  const page = encodeURIComponent(href);
  return {
    MetaMask: `https://link.metamask.io/dapp/${host}${pathname}${search}`,
    "Coinbase Wallet": `https://go.cb-w.com/dapp?cb_url=${page}`,
    "Trust Wallet": `https://link.trustwallet.com/open_url?coin_id=60&url=${page}`,
    Phantom: `https://phantom.app/ul/browse/${page}?ref=${encodeURIComponent(origin)}`,
  };
}

/** For a browser with no wallet, such as the one that a phone's camera opens. */
export function OpenInWallet(): ReactNode {
  return (
    <section className="stack" aria-label="Open in a wallet">
      <div>
        <h3>This browser has no wallet</h3>
        <p className="note">
          On a phone, open this page in your wallet's app. On a computer, install a wallet extension and reload.
        </p>
      </div>
      <div className="fields">
        {Object.entries(walletLinks(location)).map(([name, href]) => (
          <a key={name} className="button plain medium" href={href} rel="noreferrer">
            <WalletMinimal /> {name}
          </a>
        ))}
      </div>
      <div>
        <p className="note">For another wallet, paste this into its browser:</p>
        <Copyable text={location.href} label="link to this page" />
      </div>
    </section>
  );
}
