/** Ways in which real chargers misbehave, which a virtual one can be given. */
export const QUIRKS = [
  /** It reports no status by itself, and so reconnects in silence. */
  "statusOnlyWhenAsked",
  "readingsOnlyWhenAsked",
  /** It accepts a start with no cable in, and forgets it. */
  "forgetsStartWithoutCable",
  /** The cable stays in after a remote stop, and in OCPP 1.6 the connector says `Finishing`. */
  "staysFinishing",
  "rejectsStop",
  "ignoresStop",
  /** It accepts charging profiles, and does not keep them. */
  "ignoresLimits",
  /** It restarts whenever its measurands are set. */
  "restartsOnSettings",
  /** A restart ends its charges with no stop, and leaves their cables in. */
  "forgetsChargeOnRestart",
  /** It reports the charger as a whole as faulted, while its connectors work. */
  "warnsOnConnectorZero",
] as const;

export type Quirk = (typeof QUIRKS)[number];
