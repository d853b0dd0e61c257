import "./driver.css";
import { ChevronRight, MapPinOff, QrCode, Zap } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import type { StationView } from "../../backend/sdk/index.ts";
import { useApi, usePagedApi } from "../api/use-api.ts";
import { money } from "../format/money.ts";
import { kw, kwh } from "../format/quantities.ts";
import { isWaived } from "../sessions/columns.tsx";
import { PriceSummary } from "../tariffs/prices.tsx";
import { SessionBadge } from "../ui/badge.tsx";
import { Page } from "../ui/page.tsx";
import { SearchField } from "../ui/search-field.tsx";
import { Empty } from "../ui/states.tsx";
import { PagedList } from "../ui/table.tsx";
import { Availability } from "./availability.tsx";
import { ownSessions } from "./own-sessions.ts";

const RECENT_SESSIONS = 3;

export default function StationsPage(): ReactNode {
  const [search, setSearch] = useState("");
  const stations = usePagedApi("GET /api/customer/stations", { query: { search }, live: ["station"] });
  const recent = ownSessions.use().slice(0, RECENT_SESSIONS);

  const empty = (
    <Empty icon={MapPinOff} title={search ? "No station matches" : "No stations yet"}>
      {search ? "Try a part of the name, or the id on the charger." : "They appear here once they have joined."}
    </Empty>
  );
  return (
    <Page title="Find a charger" description="Sign once, and pay only for what you use. The rest comes back.">
      {recent.map((own, index) => (
        <RecentSession key={own.id} {...own} isLatest={index === 0} />
      ))}
      <SearchField label="Search by name or station id" onSearch={setSearch} />
      <PagedList list={stations} empty={empty}>
        {(items) => (
          <ul className="columns tiles">
            {items.map((station) => (
              <StationTile key={station.id} station={station} />
            ))}
          </ul>
        )}
      </PagedList>
      <p className="note">
        <QrCode /> At a charger? Point your phone's camera at the code on its connector.
      </p>
    </Page>
  );
}

function StationTile({ station }: { station: StationView }): ReactNode {
  return (
    <li>
      <Link href={`/stations/${encodeURIComponent(station.id)}`} className="card tile">
        <span className="power">
          <Zap />
          {kw(station.ratedPowerW)}
        </span>
        <div>
          <h2>{station.name}</h2>
          <PriceSummary tariff={station.tariff} />
          <Availability station={station} />
        </div>
        <ChevronRight />
      </Link>
    </li>
  );
}

/** The way back to a charge that is running, or to the last one's receipt. */
function RecentSession({ id, token, isLatest }: { id: string; token: string; isLatest: boolean }): ReactNode {
  const session = useApi("GET /api/customer/sessions/{id}", {
    params: { id },
    token,
    live: ["station", { type: "session", id }],
  }).data;
  const isRunning = session?.endedAt === null;
  if (!session || !(isRunning || isLatest)) return null;
  return (
    <Link href={`/sessions/${id}`} className={isRunning ? "card tile hero" : "card tile"}>
      <div>
        <h2>{isRunning ? "Your charge" : "Your last charge"}</h2>
        <p className="note">
          {[session.stationName, !isWaived(session) && kwh(session.energyWh), money(session.cost)]
            .filter(Boolean)
            .join(" · ")}
        </p>
      </div>
      <SessionBadge session={session} />
      <ChevronRight />
    </Link>
  );
}
