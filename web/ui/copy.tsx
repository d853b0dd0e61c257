import { Copy, ExternalLink } from "lucide-react";
import type { ReactNode } from "react";
import { useNetwork } from "../api/network.ts";
import { shortHex } from "../format/quantities.ts";
import { Button } from "./button.tsx";
import { Fact } from "./card.tsx";
import { toast } from "./toast.tsx";

/** Text with a button that copies it. A page that is not served over HTTPS has no clipboard, and shows it whole. */
export function Copyable({ text, shown, label }: { text: string; shown?: ReactNode; label: string }): ReactNode {
  if (!navigator.clipboard) return <code>{text}</code>;
  const copy = (): Promise<void> => navigator.clipboard.writeText(text).then(() => toast(`Copied the ${label}`));
  return (
    <span className="copyable">
      <code title={text}>{shown ?? text}</code>
      <Button variant="quiet" size="small" icon={Copy} aria-label={`Copy the ${label}`} onClick={copy} />
    </span>
  );
}

/** An address or a transaction's hash, linked to the explorer if the network has one. */
export function ChainId({ hex }: { hex: string }): ReactNode {
  const explorer = useNetwork()?.explorerUrl?.replace(/\/$/, "");
  const isAddress = hex.length === 42;
  const link = explorer && (
    <a href={`${explorer}/${isAddress ? "address" : "tx"}/${hex}`} target="_blank" rel="noreferrer">
      {shortHex(hex)} <ExternalLink />
    </a>
  );
  return <Copyable text={hex} shown={link || shortHex(hex)} label={isAddress ? "address" : "transaction hash"} />;
}

export function ChainFact({ hex, ...fact }: { label: string; detail?: string; hex: string }): ReactNode {
  return (
    <Fact {...fact}>
      <ChainId hex={hex} />
    </Fact>
  );
}
