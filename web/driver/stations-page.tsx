import "./driver.css";
import { useMutation } from "@tanstack/react-query";
import { ChevronRight, LocateFixed, MapPinOff, QrCode, Zap } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import type { Position } from "../../backend/domain/stations/distance.ts";
import { PLUG_TYPES, type Plug } from "../../backend/domain/stations/plug.ts";
import type { StationView } from "../../backend/sdk/index.ts";
import { useApi, usePagedApi } from "../api/use-api.ts";
import { money } from "../format/money.ts";
import { kw, kwh } from "../format/quantities.ts";
import { isWaived } from "../sessions/columns.tsx";
import { PriceSummary } from "../tariffs/prices.tsx";
import { SessionBadge } from "../ui/badge.tsx";
import { Button } from "../ui/button.tsx";
import { Select } from "../ui/field.tsx";
import { ErrorNotice } from "../ui/notice.tsx";
import { Page } from "../ui/page.tsx";
import { SearchField } from "../ui/search-field.tsx";
import { Empty } from "../ui/states.tsx";
import { PagedList } from "../ui/table.tsx";
import { Availability } from "./availability.tsx";
import { ownSessions } from "./own-sessions.ts";
import { distanceWords, locate, plugWords } from "./place.tsx";

const RECENT_SESSIONS = 3;
const PLUGS = [{ value: "" as const, label: "Any plug" }, ...PLUG_TYPES.map((value) => ({ value, label: value }))];

export default function StationsPage(): ReactNode {
  const [search, setSearch] = useState("");
  const [plugType, setPlugType] = useState<Plug["type"] | "">("");
  const locating = useMutation({ mutationFn: locate });
  const position = locating.data;
  const stations = usePagedApi("GET /api/customer/stations", {
    query: { search, plugType: plugType || undefined, ...position },
    live: ["station"],
  });
  const isFiltered = Boolean(search || plugType);
  const recent = ownSessions.use().slice(0, RECENT_SESSIONS);

  const empty = (
    <Empty icon={MapPinOff} title={isFiltered ? "No station matches" : "No stations yet"}>
      {isFiltered
        ? "Try a town, a part of the name or the id on the charger, with any plug."
        : "They appear here once they have joined."}
    </Empty>
  );
  return (
    <Page title="Find a charger" description="Sign once, and pay only for what you use. The rest comes back.">
      {recent.map((own, index) => (
        <RecentSession key={own.id} {...own} isLatest={index === 0} />
      ))}
      <div className="station-filters">
        <SearchField label="Search by town, name or station id" onSearch={setSearch} />
        <Select label="Plug" hideLabel value={plugType} options={PLUGS} onValue={setPlugType} />
        <Button
          variant={position ? "primary" : "plain"}
          icon={LocateFixed}
          aria-pressed={position !== undefined}
          busy={locating.isPending}
          onClick={() => (position ? locating.reset() : locating.mutate())}
        >
          Near me
        </Button>
      </div>
      <ErrorNotice error={locating.error} />
      <PagedList list={stations} empty={empty}>
        {(items) => (
          <ul className="columns tiles">
            {items.map((station) => (
              <StationTile key={station.id} station={station} from={position} />
            ))}
          </ul>
        )}
      </PagedList>
      <p className="note">
        <QrCode /> At a charger? Point your phone's camera at the code on its connector.
      </p>
      <p className="note">
        <Link href="/help">Help and terms</Link>
      </p>
    </Page>
  );
}

function StationTile({ station, from }: { station: StationView; from: Position | undefined }): ReactNode {
  const { location } = station;
  const facts = [from && distanceWords(station, from), location?.address ?? location?.name, plugWords(station)].filter(
    Boolean,
  );
  return (
    <li>
      <Link href={`/stations/${encodeURIComponent(station.id)}`} className="card tile">
        <span className="power">
          <Zap />
          {kw(station.ratedPowerW)}
        </span>
        <div>
          <h2>{station.name}</h2>
          {facts.length > 0 && <p className="note">{facts.join(" · ")}</p>}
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
