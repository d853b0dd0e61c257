import "./driver.css";
import { MapPinOff } from "lucide-react";
import type { ReactNode } from "react";
import { useParams, useSearchParams } from "wouter";
import { ApiError } from "../../backend/sdk/client.ts";
import type { StationView } from "../../backend/sdk/index.ts";
import { useApi } from "../api/use-api.ts";
import { kw } from "../format/quantities.ts";
import { Slot } from "../slots.tsx";
import { SupportCard } from "../support/support-card.tsx";
import { PriceList } from "../tariffs/prices.tsx";
import { ConnectorBadge } from "../ui/badge.tsx";
import { LinkButton } from "../ui/button.tsx";
import { Card } from "../ui/card.tsx";
import { Notice } from "../ui/notice.tsx";
import { Page } from "../ui/page.tsx";
import { Empty, Loaded } from "../ui/states.tsx";
import { Availability, freeConnectors } from "./availability.tsx";
import { Payment } from "./payment.tsx";
import { DirectionsLink, plugWords } from "./place.tsx";

const BACK = { href: "/", label: "Stations" };

export default function StationPage(): ReactNode {
  // The router leaves the escapes of reserved characters in, and no station's id has a percent sign.
  const id = decodeURIComponent(useParams<{ id: string }>().id.replace(/%(?![0-7][\da-f])/gi, "%25"));
  const station = useApi("GET /api/customer/stations/{id}", { params: { id }, live: [{ type: "station", id }] });
  if (station.error instanceof ApiError && ["unknownStation", "invalidRequest"].includes(station.error.code)) {
    return (
      <Page title="Unknown station" back={BACK} narrow>
        <Empty icon={MapPinOff} title="It is not in this network" action={<LinkButton href="/">Search</LinkButton>}>
          Check the id on the charger, or search for the station by its name.
        </Empty>
      </Page>
    );
  }
  return <Loaded query={station}>{(loaded) => <Station station={loaded} />}</Loaded>;
}

function Station({ station }: { station: StationView }): ReactNode {
  const [parameters, setParameters] = useSearchParams();
  const asked = station.connectors.find(({ connectorId }) => String(connectorId) === parameters.get("connector"));
  // With several, a guess could pay for a stranger's car.
  const connectorId = (asked ?? (station.connectors.length === 1 ? station.connectors[0] : undefined))?.connectorId;
  const obstacle = obstacleTo(station, connectorId);

  return (
    <Page
      title={station.name}
      description={[
        `Up to ${kw(station.ratedPowerW)}`,
        plugWords(station),
        station.id,
        station.location?.name,
        station.location?.address,
      ]
        .filter(Boolean)
        .join(" · ")}
      actions={
        <>
          <Availability station={station} />
          <DirectionsLink station={station} />
        </>
      }
      back={BACK}
    >
      <div className="columns">
        <div className="stack">
          {station.online && station.connectors.length > 0 && (
            <div className="connectors" role="radiogroup" aria-label="Connector">
              {station.connectors.map((each) => (
                <label key={each.connectorId}>
                  <input
                    type="radio"
                    name="connector"
                    checked={each.connectorId === connectorId}
                    onChange={() => setParameters({ connector: String(each.connectorId) }, { replace: true })}
                  />
                  Connector {each.connectorId}
                  {plugWords(station, each.connectorId) && (
                    <span className="note">{plugWords(station, each.connectorId)}</span>
                  )}
                  <ConnectorBadge status={each.status} />
                </label>
              ))}
            </div>
          )}
          {obstacle && <Notice tone="warn">{obstacle}</Notice>}
          <Slot name="station" station={station} connectorId={connectorId} />
          <Card title="Price">
            <PriceList tariff={station.tariff} />
          </Card>
        </div>
        <Payment station={station} connectorId={connectorId} isBlocked={obstacle !== undefined} />
      </div>
      <SupportCard owner={station.owner} />
    </Page>
  );
}

function obstacleTo(station: StationView, connectorId: number | undefined): string | undefined {
  if (station.archived) return "This station is no longer in use. Please find another.";
  if (!station.active || station.suspended) return "This station is closed for now. Please find another.";
  if (!station.online) return "This charger is offline. This page will show when it is back.";
  const free = freeConnectors(station);
  const concerned = station.connectors.filter((each) => each.connectorId === connectorId || free.length === 0);
  const closed = concerned.find(({ reason }) => reason);
  if (closed) return `Connector ${closed.connectorId} is out of service. Its owner says: ${closed.reason}`;
  if (free.length === 0) return "No connector is free. This page will show when one is.";
  if (connectorId === undefined || free.some((each) => each.connectorId === connectorId)) return undefined;
  return `Connector ${connectorId} cannot start a charge now. Choose one that is free.`;
}
