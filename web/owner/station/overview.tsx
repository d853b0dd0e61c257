import type { ReactNode } from "react";
import { withQuery } from "../../api/client.ts";
import { kw } from "../../format/quantities.ts";
import { LinkButton } from "../../ui/button.tsx";
import { Card, Fact, Facts } from "../../ui/card.tsx";
import { Revenue } from "../revenue.tsx";
import { Connectors } from "../station-table.tsx";
import { type StationProps, stationHref } from "../stations.ts";
import { tariffOf } from "../tariff/draft.ts";
import { TariffFacts } from "../tariff/facts.tsx";
import { Credentials } from "./credentials.tsx";

export default function Overview({ station }: StationProps): ReactNode {
  const { id, boot, ocppVersion, ratedPowerW, tariff } = station;
  const link = (href: string, label: string): ReactNode => (
    <LinkButton size="small" href={href}>
      {label}
    </LinkButton>
  );
  return (
    <>
      {!ocppVersion && <Credentials station={station} />}
      <div className="columns">
        <Card title="Charger" actions={link(withQuery("/owner/sessions", { station: id }), "Its sessions")}>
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
        <Card title="Tariff" actions={link(stationHref(id, "tariff"), "Change")}>
          <Facts>
            <TariffFacts tariff={tariffOf(tariff)} />
          </Facts>
        </Card>
      </div>
      <Revenue stationId={id} />
    </>
  );
}
