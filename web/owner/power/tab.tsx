import "./power.css";
import { type ReactNode, useState } from "react";
import { useApi } from "../../api/use-api.ts";
import { kw } from "../../format/quantities.ts";
import { Notice } from "../../ui/notice.tsx";
import { Loaded } from "../../ui/states.tsx";
import type { StationProps } from "../stations.ts";
import { Limits } from "./limits.tsx";
import { Profiles } from "./profiles.tsx";
import { Schedule, type View } from "./schedule.tsx";

export default function PowerTab({ station }: StationProps): ReactNode {
  const [view, setView] = useState<View>({ connectorId: 0, durationSeconds: 86_400 });
  const query = useApi("GET /api/owner/stations/{id}/power", {
    params: { id: station.id },
    query: view,
    live: [{ type: "station", id: station.id }],
    keepPrevious: true,
  });
  return (
    <Loaded query={query}>
      {(power) => (
        <>
          {!station.online && (
            <Notice tone="warn" title="The charger is offline">
              It keeps to what it was last sent. Changes must wait until it is back.
            </Notice>
          )}
          {power.site && (
            <Notice title={`It shares ${kw(power.site.powerLimitW)} with the other stations at ${power.site.name}`}>
              Each car gets its share when it begins to charge. Until then the charger itself reports a limit of zero.
            </Notice>
          )}
          {power.site?.keptFor.map(({ stationId, powerW }) => (
            <Notice key={stationId} tone="warn" title={`Some of the site's power is kept for ${stationId}`}>
              That charger is offline or takes no limit, so it may draw {kw(powerW)}, which the others cannot use. If it
              is gone, take it out of the location.
            </Notice>
          ))}
          <Schedule station={station} power={power} view={view} onView={setView} />
          <div className="columns">
            <Limits station={station} power={power} />
            <Profiles station={station} power={power} />
          </div>
        </>
      )}
    </Loaded>
  );
}
