import { FastForward } from "lucide-react";
import type { ReactNode } from "react";
import type { SessionView } from "../../backend/sdk/index.ts";
import { callApi } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { Button } from "../ui/button.tsx";
import { ErrorNotice } from "../ui/notice.tsx";
import { useDemo } from "./demo.ts";

/** Says why a charge is so quick, or offers that to one that began with no visitor's car. */
export default function Pace({ session: { stationId, connectorId, status } }: { session: SessionView }): ReactNode {
  const demo = useDemo();
  const hurrying = useAction((id: string) => callApi("POST /api/demo/cars", { body: { stationId: id, connectorId } }));
  if (status !== "charging" || !stationId || !demo?.virtualStations.includes(stationId)) return null;
  if (demo.cars.some((car) => car.stationId === stationId && car.connectorId === connectorId)) {
    return (
      <p className="note">
        <FastForward /> The demo's clock is running fast: a minute every second.
      </p>
    );
  }
  return (
    <section className="demo-part" aria-label="Virtual car">
      <p>This virtual car is charging in real time.</p>
      <div className="row">
        <Button icon={FastForward} busy={hurrying.isPending} onClick={() => hurrying.mutate(stationId)}>
          Speed it up
        </Button>
      </div>
      <ErrorNotice error={hurrying.error} />
    </section>
  );
}
