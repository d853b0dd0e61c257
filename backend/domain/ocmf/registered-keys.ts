/** The public key of a connector's meter. With no connector, it is for all that have none of their own. */
export interface RegisteredKey {
  connectorId?: number;
  publicKey: string;
}

export function meterKeyFor(keys: readonly RegisteredKey[], connectorId: number): string | undefined {
  const own = keys.find((key) => key.connectorId === connectorId);
  return (own ?? keys.find((key) => key.connectorId === undefined))?.publicKey;
}
