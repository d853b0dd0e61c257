/** In degrees. */
export interface Position {
  latitude: number;
  longitude: number;
}

const EARTH_RADIUS_METERS = 6_371_000;

/** In a straight line, by the haversine formula. */
export function distanceMeters(from: Position, to: Position): number {
  const radians = (degrees: number): number => (degrees * Math.PI) / 180;
  const haversine = (degrees: number): number => Math.sin(radians(degrees) / 2) ** 2;
  const widths = Math.cos(radians(from.latitude)) * Math.cos(radians(to.latitude));
  const sum = haversine(to.latitude - from.latitude) + widths * haversine(to.longitude - from.longitude);
  return Math.round(2 * EARTH_RADIUS_METERS * Math.asin(Math.sqrt(Math.min(1, sum))));
}
