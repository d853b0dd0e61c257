/**
 * What a charger says about a transaction, in the same words for every OCPP version.
 * Values are as the charger gave them: nothing here has been judged. Each is plain JSON, and is stored.
 */

/** A meter's signed record, as OCPP carried it. */
export interface SignedData {
  /** Plain text, hex or base64. */
  data: string;
  /** The key that the charger claims. Only a station's registered key is trusted. */
  publicKey?: string;
}

export interface Sample {
  timestamp?: string;
  /** Decimal text. Absent when the sample holds nothing but a signed record. */
  value?: string;
  measurand?: string;
  unit?: string;
  /** A power of ten. */
  multiplier?: number;
  phase?: string;
  context?: string;
  location?: string;
  signed?: SignedData;
}

/**
 * Why energy is or is not flowing. `idle` means that a vehicle is plugged in, before or after its charge.
 * `vacant` means that none is being served: the cable is out, or the connector waits for a transaction.
 */
export type Activity = "charging" | "pausedByVehicle" | "pausedByCharger" | "idle" | "vacant";

/** Something outside a transaction that casts doubt on whether it still runs. */
export type Sign =
  /** The charger has booted. */
  | "restarted"
  /** The charger has a new connection, and what it had to say of its connectors meanwhile may be lost. */
  | "reconnected"
  /** The connector is reported free. */
  | "empty"
  /** The charger refused to stop the transaction, as it does one that it does not know. */
  | "denied"
  /** Another transaction has begun on the connector. The message has its time and its opening register. */
  | "superseded";

export interface ChargerMessage {
  /** `update` covers meter values and changes of activity, with or without a transaction id. */
  kind: "start" | "update" | "stop";
  /** The id that the message carried. Absent on an OCPP 1.6 start, whose id we issue. */
  transactionId?: string;
  /** The outlet: a connector in OCPP 1.6, an EVSE in 2.x. */
  connectorId?: number;
  /** Which of the outlet's plugs, in OCPP 2.x. */
  plugId?: number;
  /** The id tag or id token. */
  token?: string;
  remoteStartId?: number;
  sequenceNumber?: number;
  timestamp?: string;
  /** `meterStart` or `meterStop` of OCPP 1.6, as decimal text. In 2.x the register is among the samples. */
  registerWh?: string;
  samples: Sample[];
  activity?: Activity;
  stopReason?: string;
  sign?: Sign;
  /** On a start that we have made of a new payer's first event, in a transaction that began with another's. */
  isTakeOver?: boolean;
}

/** A message with our own time of receipt, in Unix milliseconds. */
export interface ReceivedMessage extends ChargerMessage {
  receivedAtMs: number;
}
