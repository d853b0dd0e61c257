import { type ReactNode, useState } from "react";
import { kw } from "../../format/quantities.ts";
import { PriceList } from "../../tariffs/prices.tsx";
import { LinkButton } from "../../ui/button.tsx";
import { Card, Fact, Facts } from "../../ui/card.tsx";
import { Revenue } from "../revenue.tsx";
import { useMay } from "../staff/employer.ts";
import { Connectors } from "../station-table.tsx";
import { type StationProps, stationHref } from "../stations.ts";
import { OpenAlerts } from "./alerts.tsx";
import { Credentials } from "./credentials.tsx";
import { RefusedLogin } from "./refused-login.tsx";
import { Warnings } from "./warnings.tsx";

export default function Overview({ station }: StationProps): ReactNode {
  const { id, boot, ocppVersion, ratedPowerW, tariff } = station;
  const isOwner = useMay()("owner");
  // Stays for this visit, so that the owner sees the charger arrive.
  const [isNew] = useState(ocppVersion === null);
  const link = (href: string, label: string): ReactNode => (
    <LinkButton size="small" href={href}>
      {label}
    </LinkButton>
  );
  return (
    <>
      <Warnings station={station} />
      <OpenAlerts station={station} />
      {isOwner && (isNew ? <Credentials station={station} /> : <RefusedLogin station={station} />)}
      <div className="columns level">
        <Card title="Charger" actions={link(`/owner/sessions?${new URLSearchParams({ station: id })}`, "Its sessions")}>
          <Facts>
            <Fact label="Connectors">
              <Connectors station={station} />
            </Fact>
            <Fact label="Rated power">{kw(ratedPowerW)}</Fact>
            {boot?.model && <Fact label="Model">{`${boot.vendor ?? ""} ${boot.model}`}</Fact>}
            {boot?.firmwareVersion && <Fact label="Firmware">{boot.firmwareVersion}</Fact>}
            {ocppVersion && <Fact label="Protocol">OCPP {ocppVersion}</Fact>}
          </Facts>
        </Card>
        <Card title="Tariff" actions={isOwner && link(stationHref(id, "tariff"), "Change")}>
          <PriceList tariff={tariff} />
        </Card>
      </div>
      <Revenue stationId={id} />
    </>
  );
}
