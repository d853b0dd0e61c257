import type { ReactNode } from "react";
import { SUM_DECIMALS } from "../../backend/domain/pricing/currency.ts";
import { exactMoney } from "../format/money.ts";
import { Notice } from "../ui/notice.tsx";

/** For a flow of two signatures, whose first has bought this CHG. */
export function BoughtNotice({ chg, isPending }: { chg: bigint | undefined; isPending: boolean }): ReactNode {
  if (chg === undefined) return null;
  return (
    <Notice tone="good" title={`${exactMoney(chg, SUM_DECIMALS)} is now in your wallet as CHG`}>
      {isPending
        ? "Now sign the second request."
        : "If you try again, it is used. Or cash it out under Wallet, with no fee."}
    </Notice>
  );
}
