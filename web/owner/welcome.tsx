import { PlugZap, Plus } from "lucide-react";
import type { ReactNode } from "react";
import { useCoin } from "../api/network.ts";
import { LinkButton } from "../ui/button.tsx";
import { Empty } from "../ui/states.tsx";
import { useEmployer } from "./staff/employer.ts";
import { Only } from "./staff/only.tsx";

export function AddStationButton({ primary }: { primary?: boolean }): ReactNode {
  return (
    <Only standing="owner">
      <LinkButton href="/owner/add" icon={Plus} variant={primary ? "primary" : "plain"}>
        Add a station
      </LinkButton>
    </Only>
  );
}

export function Welcome(): ReactNode {
  const coin = useCoin();
  if (useEmployer()) return <Empty icon={PlugZap} title="This owner has no stations in use" />;
  return (
    <Empty icon={PlugZap} title="Earn with the charger you have" action={<AddStationButton primary />}>
      Any OCPP 1.6, 2.0.1 or 2.1 charger will do. You set the price and earn all of it. Adding one needs no {coin}.
    </Empty>
  );
}
