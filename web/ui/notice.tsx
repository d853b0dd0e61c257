import { CircleAlert, CircleCheck, Info, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { isOutage } from "../api/client.ts";
import { WalletError } from "../wallet/state.ts";

const ICONS = { info: Info, good: CircleCheck, warn: TriangleAlert, bad: CircleAlert };

interface Props {
  tone?: keyof typeof ICONS;
  title?: string;
  /** The way forward. */
  action?: ReactNode;
  children?: ReactNode;
}

export function Notice({ tone = "info", title, action, children }: Props): ReactNode {
  const Icon = ICONS[tone];
  return (
    <div className={`notice ${tone}`} role={tone === "bad" ? "alert" : "status"}>
      <Icon />
      <div>
        {title && <strong>{title}</strong>}
        {children && <div>{children}</div>}
        {action && <div className="row">{action}</div>}
      </div>
    </div>
  );
}

export function errorWords(error: Error): string {
  return isOutage(error) ? "The server cannot be reached. Check your connection, and try again." : error.message;
}

/** Why an action failed. Nothing if it did not, or if the person only closed the choice of wallets. */
export function ErrorNotice({ error }: { error: Error | null }): ReactNode {
  const code = error instanceof WalletError ? error.code : undefined;
  if (!error || code === "dismissed") return null;
  return <Notice tone={code === "rejected" ? "warn" : "bad"}>{errorWords(error)}</Notice>;
}
