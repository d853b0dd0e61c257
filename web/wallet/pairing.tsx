import type { ReactNode } from "react";
import { renderSVG } from "uqr";
import { pairingUri } from "./state.ts";

/** WalletConnect's invitation: a code for another device, and a link for an app on this one. */
export function Pairing(): ReactNode {
  const uri = pairingUri.use();
  if (!uri) return null;
  const code = `data:image/svg+xml,${encodeURIComponent(renderSVG(uri, { border: 3 }))}`;
  return (
    <div className="empty">
      <img src={code} alt="A code to scan with your wallet app" width={260} height={260} />
      <p className="note">Scan this with your wallet app.</p>
      <a className="button primary" href={uri}>
        Open a wallet on this device
      </a>
    </div>
  );
}
