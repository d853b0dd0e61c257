export const CONNECTOR_STATUSES = ["available", "preparing", "occupied", "reserved", "unavailable", "faulted"] as const;

/** `preparing`: a cable is in, and no charge has begun. */
export type ConnectorStatus = (typeof CONNECTOR_STATUSES)[number];
