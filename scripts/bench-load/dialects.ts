/* The ways in which real chargers report a charge. Each frame is valid, as the strict yardstick takes no other. */

export type Version = "1.6" | "2.0.1";

/** A charge at one moment. */
export interface Moment {
  transactionId: string;
  token: string;
  sequenceNumber: number;
  atMs: number;
  registerWh: number;
  powerW: number;
  percent: number;
}

type Call = [action: string, payload: object];

export interface Dialect {
  version: Version;
  start(moment: Moment): Call;
  reading(moment: Moment): Call;
  stop(moment: Moment): Call;
}

type Value = [value: number, measurand: string, unit: string, phase?: string];

/** The three measurands that the backend asks chargers for. */
function asked({ registerWh, powerW, percent }: Moment): Value[] {
  return [
    [registerWh, "Energy.Active.Import.Register", "Wh"],
    [powerW, "Power.Active.Import", "W"],
    [percent, "SoC", "Percent"],
  ];
}

function threePhase({ registerWh, powerW }: Moment): Value[] {
  const phases = ["L1", "L2", "L3"].flatMap((phase): Value[] => [
    [Math.round(powerW / 69) / 10, "Current.Import", "A", phase],
    [230.4, "Voltage", "V", `${phase}-N`],
  ]);
  return [
    [registerWh / 1000, "Energy.Active.Import.Register", "kWh"],
    [powerW / 1000, "Power.Active.Import", "kW"],
    ...phases,
  ];
}

function ocpp16(valuesOf: (moment: Moment) => Value[], namesTransaction = true): Dialect {
  return {
    version: "1.6",
    start: ({ token, registerWh, atMs }) => [
      "StartTransaction",
      { connectorId: 1, idTag: token, meterStart: registerWh, timestamp: new Date(atMs) },
    ],
    reading: (moment) => {
      const sampledValue = valuesOf(moment).map(([value, measurand, unit, phase]) => ({
        value: String(value),
        context: "Sample.Periodic",
        measurand,
        unit,
        phase,
      }));
      const meterValue = [{ timestamp: new Date(moment.atMs), sampledValue }];
      const transactionId = namesTransaction ? Number(moment.transactionId) : undefined;
      return ["MeterValues", { connectorId: 1, transactionId, meterValue }];
    },
    stop: ({ transactionId, registerWh, atMs }) => [
      "StopTransaction",
      { transactionId: Number(transactionId), meterStop: registerWh, timestamp: new Date(atMs) },
    ],
  };
}

/** With `repeatsAll`, every event has the token, the outlet and the state, and is stamped after its samples. */
function ocpp201(valuesOf: (moment: Moment) => Value[], repeatsAll = false): Dialect {
  const event =
    (eventType: string, triggerReason: string, context: string) =>
    (moment: Moment): Call => {
      const isFull = repeatsAll || eventType === "Started";
      const sampledValue = valuesOf(moment).map(([value, measurand, unit, phase]) => ({
        value,
        context,
        measurand,
        phase,
        unitOfMeasure: { unit },
      }));
      const payload = {
        eventType,
        triggerReason,
        seqNo: moment.sequenceNumber,
        timestamp: new Date(moment.atMs + (repeatsAll && eventType === "Updated" ? 37 : 0)),
        transactionInfo: { transactionId: moment.transactionId, chargingState: isFull ? "Charging" : undefined },
        evse: isFull ? { id: 1, connectorId: 1 } : undefined,
        idToken: isFull ? { idToken: moment.token, type: "ISO14443" } : undefined,
        meterValue: [{ timestamp: new Date(moment.atMs), sampledValue }],
      };
      return ["TransactionEvent", payload];
    };
  return {
    version: "2.0.1",
    start: event("Started", "Authorized", "Transaction.Begin"),
    reading: event("Updated", "MeterValuePeriodic", "Sample.Periodic"),
    stop: event("Ended", "StopAuthorized", "Transaction.End"),
  };
}

export const PLAIN = ocpp16(asked);

export const DIALECTS: Dialect[] = [
  PLAIN,
  ocpp16(threePhase),
  ocpp16((moment) => asked(moment).slice(0, 1), false),
  ocpp201(asked),
  ocpp201(threePhase, true),
];
