const MAX_STATION_ID_LENGTH = 128;

/** The last segment of `/ocpp/…/{stationId}`, or nothing when the URL is not of that form. */
export function readStationId(url: string): string | undefined {
  const path = url.replace(/^(wss?|https?):\/\/[^/]*/i, "").split(/[?#]/, 1)[0] ?? "";
  const segments = path.split("/").filter(Boolean);
  const last = segments.pop();
  if (!last || !segments.includes("ocpp")) return undefined;
  try {
    const stationId = decodeURIComponent(last);
    return stationId.length > MAX_STATION_ID_LENGTH || /\p{Cc}/u.test(stationId) ? undefined : stationId;
  } catch {
    return undefined;
  }
}
