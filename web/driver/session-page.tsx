import "./driver.css";
import { ReceiptText } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useParams } from "wouter";
import type { DriversSessionView } from "../../backend/api/schemas/session.ts";
import { ApiError } from "../../backend/sdk/client.ts";
import type { SessionView } from "../../backend/sdk/index.ts";
import { useSessionStream } from "../api/live.ts";
import { useProfile } from "../api/profile.ts";
import { useApi } from "../api/use-api.ts";
import { useTimes } from "../format/times.ts";
import { SessionNotifications } from "../push/session-notifications.tsx";
import { ReadingsChart } from "../sessions/readings-chart.tsx";
import { SignInCard } from "../shell/guard.tsx";
import { Slot } from "../slots.tsx";
import { SupportCard } from "../support/support-card.tsx";
import { SessionBadge } from "../ui/badge.tsx";
import { LinkButton } from "../ui/button.tsx";
import { Page } from "../ui/page.tsx";
import { Empty, Loaded } from "../ui/states.tsx";
import { SessionVehicle } from "../vehicles/charging/session-vehicle.tsx";
import { Outcome } from "./outcome.tsx";
import { useSessionToken } from "./own-sessions.ts";
import { ReceiptCards } from "./receipt.tsx";
import { Running } from "./running.tsx";

const CLOSED: SessionView["status"][] = ["settled", "cancelled", "expired"];

export default function SessionPage(): ReactNode {
  const { id } = useParams<{ id: string }>();
  // Whether its charger is in reach changes with its station.
  const [stationId, setStationId] = useState<string>();
  const token = useSessionToken(id);
  const query = useApi("GET /api/customer/sessions/{id}", {
    params: { id },
    token,
    live: [
      { type: "session", id },
      { type: "station", id: stationId },
    ],
  });
  if (query.data?.stationId && query.data.stationId !== stationId) setStationId(query.data.stationId);
  const me = useProfile().data;
  const { dateTime } = useTimes();
  const needsOwnStream = query.data && query.data.driver !== me?.address && !CLOSED.includes(query.data.status);
  useSessionStream(id, needsOwnStream ? token : undefined);

  if (query.error instanceof ApiError && query.error.status === 401 && !me) {
    return (
      <Page title="Your charge" narrow>
        <SignInCard />
      </Page>
    );
  }
  if (query.error instanceof ApiError && [400, 403, 404].includes(query.error.status)) {
    return (
      <Page title="Unknown charge" narrow>
        <Empty
          icon={ReceiptText}
          title="This wallet has no such charge"
          action={<LinkButton href="/history">See your charges</LinkButton>}
        >
          The link may be mistyped, or another wallet paid for it.
        </Empty>
      </Page>
    );
  }
  return (
    <Loaded query={query}>
      {(session) => (
        <Page
          title={session.stationName ?? "Your charge"}
          description={
            <>
              Connector {session.connectorId} · {dateTime(session.startedAt ?? session.createdAt)}
              <Slot name="origin" at={session.createdAt} />
            </>
          }
          actions={<SessionBadge session={session} />}
          back={me ? { href: "/history", label: "History" } : { href: "/", label: "Stations" }}
        >
          <SessionBody session={session} token={token} />
          <SupportCard owner={session.owner} />
        </Page>
      )}
    </Loaded>
  );
}

function SessionBody({ session, token }: { session: DriversSessionView; token: string | undefined }): ReactNode {
  const { id, driver, vehicleId, vehicleName, endedAt } = session;
  const isOwn = useProfile().data?.address === driver;
  const chart = session.startedAt && <ReadingsChart session={session} token={token} />;
  if (session.status === "settled") return <ReceiptCards session={session} token={token} chart={chart} />;
  const isRunning = !CLOSED.includes(session.status) && session.status !== "unfunded";
  return (
    <div className="columns">
      <div className="stack">
        <Outcome session={session} />
        {isRunning && isOwn && !endedAt && vehicleId && (
          <SessionVehicle sessionId={id} vehicleId={vehicleId} name={vehicleName ?? "Your vehicle"} />
        )}
        {isRunning && <Running session={session} token={token} />}
        {isRunning && !endedAt && <SessionNotifications sessionId={id} token={token} isOwn={isOwn} />}
      </div>
      {chart}
    </div>
  );
}
