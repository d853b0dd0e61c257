import { dataTransfer, heartbeat, progressOf, signCertificate } from "../common-answers.ts";
import { securityEvent } from "../faults.ts";
import type { Handler, Protocol } from "../protocol.ts";
import { authorize } from "./authorize.ts";
import { bootNotification } from "./boot-notification.ts";
import { certificates } from "./certificates.ts";
import { configuration } from "./configuration.ts";
import * as control from "./control.ts";
import * as localList from "./local-list.ts";
import * as maintenance from "./maintenance.ts";
import * as smartCharging from "./smart-charging.ts";
import { statusNotification } from "./status-notification.ts";
import { meterValues, startTransaction, stopTransaction } from "./transactions.ts";

const ROUTES: Record<string, Handler> = {
  Authorize: authorize,
  BootNotification: bootNotification,
  DataTransfer: dataTransfer,
  DiagnosticsStatusNotification: progressOf("diagnostics"),
  FirmwareStatusNotification: progressOf("firmware"),
  Heartbeat: heartbeat,
  MeterValues: meterValues,
  StartTransaction: startTransaction,
  StatusNotification: statusNotification,
  StopTransaction: stopTransaction,
  // The security extension.
  LogStatusNotification: progressOf("diagnostics"),
  SecurityEventNotification: securityEvent,
  SignCertificate: signCertificate,
  SignedFirmwareStatusNotification: progressOf("firmware"),
};

export const ocpp16: Protocol = {
  version: "1.6",
  routes: new Map(Object.entries(ROUTES)),
  transactionActions: ["StartTransaction", "MeterValues", "StopTransaction"],
  extraTypes: [],
  errorCodes: { badFrame: "FormationViolation", badPayload: "FormationViolation" },
  remoteStart: control.remoteStart,
  remoteStop: control.remoteStop,
  control,
  maintenance,
  localList,
  configuration,
  smartCharging,
  certificates,
};
