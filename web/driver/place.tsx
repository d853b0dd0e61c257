import { Navigation } from "lucide-react";
import type { ReactNode } from "react";
import { distanceMeters, type Position } from "../../backend/domain/stations/distance.ts";
import type { StationView } from "../../backend/sdk/index.ts";

function positionOf({ location }: StationView): Position | undefined {
  const { latitude = null, longitude = null } = location ?? {};
  return latitude === null || longitude === null ? undefined : { latitude, longitude };
}

/** In a straight line. */
export function distanceWords(station: StationView, from: Position): string | undefined {
  const position = positionOf(station);
  if (!position) return undefined;
  const km = distanceMeters(from, position) / 1000;
  return `${Math.max(0.1, km).toLocaleString("en", { maximumFractionDigits: km < 10 ? 1 : 0 })}\u00a0km away`;
}

/** Of one connector, or of them all. */
export function plugWords({ plugs }: StationView, connectorId?: number): string {
  const own = plugs.filter((plug) => connectorId === undefined || plug.connectorId === connectorId);
  return [...new Set(own.map(({ type }) => type))].join(", ");
}

export function DirectionsLink({ station }: { station: StationView }): ReactNode {
  const position = positionOf(station);
  const destination = position ? `${position.latitude},${position.longitude}` : station.location?.address;
  if (!destination) return null;
  const href = `https://www.google.com/maps/dir/?${new URLSearchParams({ api: "1", destination })}`;
  return (
    <a className="button plain small" href={href} target="_blank" rel="noreferrer">
      <Navigation /> Directions
    </a>
  );
}

/** To about 100 m, which is all that the server needs to know. */
export function locate(): Promise<Position> {
  const rounded = (degrees: number): number => Number(degrees.toFixed(3));
  return new Promise((resolve, reject) =>
    navigator.geolocation.getCurrentPosition(
      ({ coords }) => resolve({ latitude: rounded(coords.latitude), longitude: rounded(coords.longitude) }),
      ({ code, PERMISSION_DENIED }) => {
        const cause =
          code === PERMISSION_DENIED ? "This page may not see where you are" : "Your position was not found";
        reject(new Error(`${cause}. Search for a town instead.`));
      },
      { timeout: 15_000, maximumAge: 60_000 },
    ),
  );
}
