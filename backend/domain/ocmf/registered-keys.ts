/** The public key of a connector's meter. With no connector, it is the default for the station's connectors. */
export interface RegisteredKey {
  connectorId?: number;
  publicKey: string;
}

export function meterKeyFor(keys: readonly RegisteredKey[], connectorId: number): string | undefined {
  const ofConnector = keys.find((key) => key.connectorId === connectorId);
  return (ofConnector ?? keys.find((key) => key.connectorId === undefined))?.publicKey;
}
