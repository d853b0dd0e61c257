import { Plus, RefreshCw, Trash2 } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { ProfileView } from "../../../backend/stations/power/views.ts";
import { useAction } from "../../api/use-action.ts";
import { duration } from "../../format/quantities.ts";
import { type Times, useTimes } from "../../format/times.ts";
import { Badge } from "../../ui/badge.tsx";
import { Button } from "../../ui/button.tsx";
import { Card, Fact, Facts } from "../../ui/card.tsx";
import { ErrorNotice } from "../../ui/notice.tsx";
import { sendCommand, useControl } from "../commands/send.ts";
import { Only } from "../staff/only.tsx";
import { ProfileDialog } from "./profile-dialog.tsx";
import { type PowerProps, placeName, rate } from "./words.ts";

const KINDS = { absolute: "Once", relative: "From each session's start", daily: "Daily", weekly: "Weekly" };
const SHOWN_PERIODS = 8;
const CYCLES_MS: Partial<Record<ProfileView["kind"], number>> = { daily: 86_400_000, weekly: 604_800_000 };

export function Profiles({ station, power }: PowerProps): ReactNode {
  const { id, online } = station;
  const control = useControl(id).data;
  const [isAdding, setAdding] = useState(false);
  const times = useTimes();
  const profiles = power.profiles.filter((profile) => profile.origin !== "limit" && !isHold(profile));
  const clearing = useAction((profileId: number) => sendCommand(id, "clear-charging-profiles", { profileId }), {
    done: "The profile is cleared",
  });
  const reading = useAction(() => sendCommand(id, "list-charging-profiles", {}), { done: "Read from the charger" });
  const nowMs = Date.parse(power.schedule.periods[0]?.from ?? power.schedule.to);

  return (
    <Card title="Charging profiles" description="Limits that change with the time of day, or during a session.">
      {profiles.length === 0 && <p className="muted">None is set.</p>}
      {profiles.map((profile) => (
        <section key={profile.id} className="power-profile" aria-label={`Profile ${profile.id}`}>
          <header>
            <div>
              <h3>{placeName(profile)}</h3>
              <p className="note">{terms(profile, power, times)}</p>
            </div>
            {profile.origin === "plan" || profile.purpose === "external" ? (
              <Badge tone="info">{profile.origin === "plan" ? "Smart charging" : "Set from outside"}</Badge>
            ) : (
              <Only standing="operate">
                <Button
                  variant="quiet"
                  size="small"
                  icon={Trash2}
                  disabled={!online}
                  busy={clearing.isPending && clearing.variables === profile.id}
                  aria-label={`Clear profile ${profile.id}`}
                  onClick={() => clearing.mutate(profile.id)}
                />
              </Only>
            )}
          </header>
          <Facts>
            {profile.periods.slice(0, SHOWN_PERIODS).map(({ startSeconds, limit }) => (
              <Fact key={startSeconds} label={periodStart(profile, startSeconds, nowMs, times)}>
                {rate(limit, profile.unit)}
              </Fact>
            ))}
          </Facts>
          {profile.periods.length > SHOWN_PERIODS && (
            <p className="note">{`And ${profile.periods.length - SHOWN_PERIODS} more.`}</p>
          )}
        </section>
      ))}
      <ErrorNotice error={clearing.error ?? reading.error} />
      <Only standing="operate">
        <div className="row">
          <Button icon={Plus} disabled={!online} onClick={() => setAdding(true)}>
            Add a profile
          </Button>
          {control && control.capabilities?.chargingProfileReports !== false && (
            <Button variant="quiet" icon={RefreshCw} disabled={!online} runs={reading}>
              Read from the charger
            </Button>
          )}
        </div>
      </Only>
      {isAdding && <ProfileDialog station={station} power={power} onClose={() => setAdding(false)} />}
    </Card>
  );
}

/** It keeps a free connector at zero until a car has its share of the site's limit. The tab's notice says so. */
function isHold({ origin, sessionId }: ProfileView): boolean {
  return origin === "plan" && sessionId === null;
}

function terms(
  { id, origin, kind, stackLevel, durationSeconds, validFrom, validTo, sessionId }: ProfileView,
  { sessions, site }: PowerProps["power"],
  times: Times,
): string {
  if (origin === "plan") {
    const isShare = site && !sessions.some((session) => session.id === sessionId && session.hasTarget);
    return isShare ? "Its share of the site's limit" : "The driver's plan, within your limits";
  }
  return [
    `${KINDS[kind]}${durationSeconds ? `, for ${duration(durationSeconds)}` : ""}`,
    validFrom && `from ${times.dateTime(validFrom)}`,
    validTo && `until ${times.dateTime(validTo)}`,
    `id ${id}, stack level ${stackLevel}`,
  ]
    .filter(Boolean)
    .join(" · ");
}

/** A recurring period is shown as it next comes round, since clocks may have changed since its first time. */
function periodStart(
  { kind, startsAt, origin }: ProfileView,
  startSeconds: number,
  nowMs: number,
  times: Times,
): string {
  if (origin === "plan" && startSeconds === 0) return "At first";
  if (kind === "relative" || !startsAt) return startSeconds === 0 ? "At first" : `After ${duration(startSeconds)}`;
  const [firstMs, cycleMs] = [Date.parse(startsAt) + startSeconds * 1000, CYCLES_MS[kind]];
  const atMs = cycleMs ? firstMs + Math.max(0, Math.ceil((nowMs - firstMs) / cycleMs)) * cycleMs : firstMs;
  return `From ${kind === "daily" ? times.time(atMs) : times.dateTime(atMs)}`;
}
