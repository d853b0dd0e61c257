import { PlugZap, Plus } from "lucide-react";
import type { ReactNode } from "react";
import { useCoin } from "../api/network.ts";
import { LinkButton } from "../ui/button.tsx";
import { Empty } from "../ui/states.tsx";

export function AddStationButton({ primary }: { primary?: boolean }): ReactNode {
  return (
    <LinkButton href="/owner/add" icon={Plus} variant={primary ? "primary" : "plain"}>
      Add a station
    </LinkButton>
  );
}

export function Welcome(): ReactNode {
  const coin = useCoin();
  return (
    <Empty icon={PlugZap} title="Earn with the charger you have" action={<AddStationButton primary />}>
      Any OCPP 1.6, 2.0.1 or 2.1 charger will do. You set the price and earn all of it. Adding one needs no {coin}.
    </Empty>
  );
}
