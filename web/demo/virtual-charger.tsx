import "./demo.css";
import { PlugZap } from "lucide-react";
import type { ReactNode } from "react";
import type { StationView } from "../../backend/sdk/index.ts";
import { callApi } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { Button } from "../ui/button.tsx";
import { ErrorNotice } from "../ui/notice.tsx";

export default function VirtualCharger({ station }: { station: StationView }): ReactNode {
  const connecting = useAction(() => callApi("POST /api/demo/chargers", { body: { stationId: station.id } }));
  if (station.online) return null;
  return (
    <section className="demo-part" aria-label="Virtual charger">
      <p>
        <strong>No charger at hand?</strong> The demo can connect a virtual one, under a new password.
      </p>
      <div className="row">
        <Button icon={PlugZap} runs={connecting}>
          Connect a virtual charger
        </Button>
      </div>
      <ErrorNotice error={connecting.error} />
    </section>
  );
}
