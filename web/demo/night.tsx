import { FastForward, MoonStar } from "lucide-react";
import type { ReactNode } from "react";
import type { ChargingView } from "../../backend/sdk/index.ts";
import { callApi } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { Button } from "../ui/button.tsx";
import { ErrorNotice } from "../ui/notice.tsx";
import { useDemo } from "./demo.ts";

/** Plugs the vehicle in for the night, and says why that passes so quickly. */
export default function Night({ vehicleId, charging }: { vehicleId: string; charging: ChargingView }): ReactNode {
  const demo = useDemo();
  const plugging = useAction(() => callApi("POST /api/demo/nights", { body: { vehicleId } }));
  if (charging.state !== "unplugged") {
    if (!demo?.cars.some(({ stationId }) => stationId === charging.pluggedInChargerId)) return null;
    return (
      <p className="note">
        <FastForward /> The demo's clock is running fast.
      </p>
    );
  }
  return (
    <section className="demo-part" aria-label="Virtual car">
      <p>
        <strong>Watch a night in under a minute.</strong> The demo's clock leaps to the evening, and the vehicle comes
        home to the shared garage at 30%.
      </p>
      <div className="row">
        <Button variant="primary" icon={MoonStar} runs={plugging}>
          Plug in for the night
        </Button>
      </div>
      <ErrorNotice error={plugging.error} />
    </section>
  );
}
