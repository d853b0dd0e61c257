import { Nfc, Plug } from "lucide-react";
import type { ReactNode } from "react";
import { useLocation } from "wouter";
import type { StationView } from "../../backend/sdk/index.ts";
import { callApi } from "../api/client.ts";
import { useProfile } from "../api/profile.ts";
import { useAction } from "../api/use-action.ts";
import { useApi } from "../api/use-api.ts";
import { freeConnectors } from "../driver/availability.tsx";
import { Button } from "../ui/button.tsx";
import { ErrorNotice } from "../ui/notice.tsx";
import { useDemo } from "./demo.ts";

const SHOWN_CARDS = 3;

/** What a driver would do with their hands. */
export default function Car(props: { station: StationView; connectorId: number | undefined }): ReactNode {
  const { station } = props;
  const [, navigate] = useLocation();
  const demo = useDemo();
  const free = freeConnectors(station).map((each) => each.connectorId);
  const place = { stationId: station.id, connectorId: props.connectorId ?? free[0] ?? 0 };
  const enabled = Boolean(useProfile().data);
  const cards = useApi("GET /api/customer/cards", { query: { limit: SHOWN_CARDS }, enabled, live: ["account"] }).data
    ?.items;
  const plugging = useAction(async () => {
    await callApi("POST /api/demo/cars", { body: place });
    navigate(`?connector=${place.connectorId}`, { replace: true });
  });
  const tapping = useAction(async (cardId: string) => {
    const { id } = await callApi("POST /api/demo/taps", { body: { ...place, cardId } });
    navigate(`/sessions/${id}`);
  });
  if (!demo?.virtualStations.includes(station.id) || !free.includes(place.connectorId)) return null;

  const isPluggedIn = demo.cars.some((car) => car.stationId === station.id && car.connectorId === props.connectorId);
  return (
    <section className="demo-part" aria-label="Virtual car">
      <p role="status">
        <strong>{isPluggedIn ? `Your car is on connector ${place.connectorId}.` : "This charger is virtual."}</strong>{" "}
        {isPluggedIn
          ? `Now prepay${cards?.length ? ", or tap a card to pay from your deposit" : ""}.`
          : "So is your car, which charges on a fast clock."}
      </p>
      <div className="row">
        {isPluggedIn ? (
          cards?.map(({ id, name }) => (
            <Button
              key={id}
              icon={Nfc}
              busy={tapping.isPending && tapping.variables === id}
              onClick={() => tapping.mutate(id)}
            >
              Tap “{name}”
            </Button>
          ))
        ) : (
          <Button variant="primary" icon={Plug} runs={plugging}>
            Plug in a car
          </Button>
        )}
      </div>
      <ErrorNotice error={plugging.error ?? tapping.error} />
    </section>
  );
}
