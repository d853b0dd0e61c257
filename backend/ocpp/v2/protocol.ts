import { acknowledge, dataTransfer, heartbeat, progressOf, reject, signCertificate } from "../common-answers.ts";
import { securityEvent } from "../faults.ts";
import { MESSAGE_TYPE } from "../frame.ts";
import type { Handler, Protocol } from "../protocol.ts";
import { reportPart } from "../reports.ts";
import { authorize } from "./authorize.ts";
import { statusNotification } from "./availability.ts";
import { bootNotification } from "./boot-notification.ts";
import { certificates } from "./certificates.ts";
import { chargingNeeds } from "./charging-needs.ts";
import { configuration, setNetworkProfile } from "./configuration.ts";
import * as control from "./control.ts";
import { vatNumberValidation } from "./declined-services.ts";
import * as display from "./display.ts";
import * as localList from "./local-list.ts";
import * as maintenance from "./maintenance.ts";
import { notifyEvent } from "./notify-event.ts";
import { get15118EvCertificate, getCertificateChainStatus, getCertificateStatus } from "./plug-and-charge.ts";
import * as smartCharging from "./smart-charging.ts";
import { meterValues, saveBudget, transactionEvent } from "./transactions.ts";

const ROUTES: Record<string, Handler> = {
  Authorize: authorize,
  BootNotification: bootNotification,
  ClearedChargingLimit: acknowledge,
  DataTransfer: dataTransfer,
  FirmwareStatusNotification: progressOf("firmware"),
  Get15118EVCertificate: get15118EvCertificate,
  GetCertificateStatus: getCertificateStatus,
  Heartbeat: heartbeat,
  LogStatusNotification: progressOf("diagnostics"),
  MeterValues: meterValues,
  NotifyChargingLimit: acknowledge,
  NotifyCustomerInformation: reportPart,
  NotifyDisplayMessages: reportPart,
  NotifyEVChargingNeeds: chargingNeeds("Rejected"),
  // Here "Accepted" only confirms receipt, and "Rejected" would make the vehicle negotiate again.
  NotifyEVChargingSchedule: () => ({ status: "Accepted" }),
  NotifyEvent: notifyEvent,
  NotifyMonitoringReport: reportPart,
  NotifyReport: reportPart,
  PublishFirmwareStatusNotification: progressOf("publishing"),
  ReportChargingProfiles: reportPart,
  ReservationStatusUpdate: acknowledge,
  SecurityEventNotification: securityEvent,
  SignCertificate: signCertificate,
  StatusNotification: statusNotification,
  TransactionEvent: transactionEvent,
};

const CHANGED_IN_21: Record<string, Handler> = {
  BatterySwap: acknowledge,
  ClosePeriodicEventStream: acknowledge,
  GetCertificateChainStatus: getCertificateChainStatus,
  NotifyDERAlarm: acknowledge,
  NotifyDERStartStop: acknowledge,
  NotifyEVChargingNeeds: chargingNeeds("NoChargingProfile"),
  NotifyPriorityCharging: acknowledge,
  NotifySettlement: acknowledge,
  OpenPeriodicEventStream: reject,
  PullDynamicScheduleUpdate: reject,
  ReportDERControl: acknowledge,
  VatNumberValidation: vatNumberValidation,
};

export const ocpp201: Protocol = {
  version: "2.0.1",
  routes: new Map(Object.entries(ROUTES)),
  transactionActions: ["TransactionEvent", "MeterValues"],
  extraTypes: [],
  errorCodes: { badFrame: "RpcFrameworkError", badPayload: "FormatViolation" },
  remoteStart: control.remoteStart,
  remoteStop: control.remoteStop,
  transactionStatus: control.transactionStatus,
  control,
  maintenance,
  localList,
  configuration,
  smartCharging,
  certificates: { ...certificates, typeNames: { ...certificates.typeNames, oem: undefined } },
  display,
  setNetworkProfile,
};

export const ocpp21: Protocol = {
  ...ocpp201,
  version: "2.1",
  routes: new Map(Object.entries({ ...ROUTES, ...CHANGED_IN_21 })),
  extraTypes: [MESSAGE_TYPE.resultError, MESSAGE_TYPE.send],
  certificates,
  remoteStart(request, state) {
    saveBudget(state, request);
    return control.remoteStart(request);
  },
};
