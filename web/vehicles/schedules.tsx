import "./registry.css";
import { Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { ScheduleView, VehicleView } from "../../backend/sdk/index.ts";
import { getNetwork } from "../../backend/sdk/reads.ts";
import { callApi, client } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { usePagedApi } from "../api/use-api.ts";
import { money } from "../format/money.ts";
import { useTimes } from "../format/times.ts";
import { Badge } from "../ui/badge.tsx";
import { Button } from "../ui/button.tsx";
import { Card } from "../ui/card.tsx";
import { ErrorNotice } from "../ui/notice.tsx";
import { PagedList } from "../ui/table.tsx";
import { repeatInWords } from "./repeat.ts";
import { ScheduleDialog } from "./schedule-dialog.tsx";
import { wallText } from "./schedule-draft.ts";

/** One vehicle's schedules, or all the driver's. */
export function Schedules({ vehicle }: { vehicle?: VehicleView }): ReactNode {
  const schedules = usePagedApi(
    "GET /api/customer/schedules",
    { query: { vehicleId: vehicle?.id }, live: ["schedule", "session"] },
    { limit: 10 },
  );
  const [editing, setEditing] = useState<{ schedule?: ScheduleView; nowMs: number }>();
  const switching = useAction(({ id, enabled }: ScheduleView) =>
    callApi("PATCH /api/customer/schedules/{id}", { params: { id }, body: { enabled: !enabled } }),
  );

  /** By the server's clock, which in the demo is not the device's. */
  async function open(schedule?: ScheduleView): Promise<void> {
    setEditing({ schedule, nowMs: await getNetwork(client).then(({ now }) => Date.parse(now), Date.now) });
  }

  const add = (
    <Button size="small" icon={Plus} onClick={() => open()}>
      Add <span className="unseen">a schedule</span>
    </Button>
  );
  const empty = <p className="muted">None yet. Have a charge ready by the time you leave, or start one at 23:00.</p>;
  return (
    <Card title="Schedules" actions={add}>
      <ErrorNotice error={switching.error} />
      <PagedList list={schedules} empty={empty}>
        {(items) => (
          <ul className="entries">
            {items.map((schedule) => (
              <li key={schedule.id}>
                <Summary schedule={schedule} namesVehicle={!vehicle} />
                <div className="row">
                  {schedule.next && (
                    <Button size="small" onClick={() => switching.mutate(schedule)}>
                      {schedule.enabled ? "Turn off" : "Turn on"} <span className="unseen">{titleOf(schedule)}</span>
                    </Button>
                  )}
                  <Button size="small" onClick={() => open(schedule)}>
                    Edit <span className="unseen">{titleOf(schedule)}</span>
                  </Button>
                </div>
              </li>
            ))}
          </ul>
        )}
      </PagedList>
      {editing && <ScheduleDialog {...editing} vehicle={vehicle} onClose={() => setEditing(undefined)} />}
    </Card>
  );
}

function titleOf(schedule: ScheduleView): string {
  const time = wallText(schedule.kind === "stay" ? schedule.departure : schedule.start, schedule.timeZone).slice(11);
  return schedule.kind === "stay" ? `${schedule.targetPercent}% by ${time}` : `Start at ${time}`;
}

function Summary({ schedule, namesVehicle }: { schedule: ScheduleView; namesVehicle: boolean }): ReactNode {
  const { dateTime, timeZone } = useTimes();
  const { next, enabled, rule } = schedule;
  const own =
    schedule.kind === "stay"
      ? [schedule.locationName]
      : [
          `${schedule.stationName ?? schedule.stationId}, connector ${schedule.connectorId}`,
          `up to ${money(schedule.spendingLimit)}`,
        ];
  const zone = schedule.timeZone !== timeZone && `${schedule.timeZone.replaceAll("_", " ")} time`;
  return (
    <div>
      <p className="row">
        <strong>{titleOf(schedule)}</strong>
        {!(next && enabled) && <Badge>{next ? "Off" : "Over"}</Badge>}
      </p>
      <p className="note">
        {[namesVehicle && schedule.vehicleName, repeatInWords(rule), ...own, zone].filter(Boolean).join(" · ")}
      </p>
      {schedule.lastStart?.failureReason && (
        <p className="note">
          <Badge tone="bad">Did not start</Badge> {dateTime(schedule.lastStart.createdAt)}.{" "}
          {schedule.lastStart.failureReason.detail}
        </p>
      )}
      {next && enabled && (
        <p className="note">
          {schedule.kind === "stay" ? "Leaves" : "Starts"} {rule && "next on"} {dateTime(next.endsAt)}
        </p>
      )}
    </div>
  );
}
