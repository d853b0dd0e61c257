import { deleteCertificate, installCertificate, listCertificates, renewCertificate } from "./certificates.ts";
import {
  clearChargingProfiles,
  getCompositeSchedule,
  listChargingProfiles,
  setChargingProfile,
} from "./charging-profiles.ts";
import type { Command } from "./command.ts";
import { getConfiguration, setConfiguration } from "./configuration.ts";
import { changePassword, setNetworkProfile } from "./connection.ts";
import {
  cancelReservation,
  dataTransfer,
  reserve,
  restart,
  setAvailability,
  triggerMessage,
  unlock,
} from "./control.ts";
import { clearDisplayMessage, listDisplayMessages, setDisplayMessage, showPrice } from "./display.ts";
import { clearCache, getLocalListVersion, setLocalList } from "./local-list.ts";
import { getDiagnostics, updateFirmware } from "./maintenance.ts";
import { clearPowerLimit, setPowerLimit } from "./power-limits.ts";
import { sendAction } from "./send-action.ts";
import { start, stop } from "./start-stop.ts";
import { getVariables, setVariables } from "./variables.ts";

const TYPED_COMMANDS = [
  // Control
  start,
  stop,
  restart,
  setAvailability,
  unlock,
  triggerMessage,
  reserve,
  cancelReservation,
  updateFirmware,
  getDiagnostics,
  setLocalList,
  getLocalListVersion,
  clearCache,
  dataTransfer,
  sendAction,
  // Power
  setPowerLimit,
  clearPowerLimit,
  setChargingProfile,
  clearChargingProfiles,
  listChargingProfiles,
  getCompositeSchedule,
  // Configuration
  getConfiguration,
  setConfiguration,
  getVariables,
  setVariables,
  changePassword,
  setNetworkProfile,
  // Display
  setDisplayMessage,
  listDisplayMessages,
  clearDisplayMessage,
  showPrice,
  // Certificates
  installCertificate,
  listCertificates,
  deleteCertificate,
  renewCertificate,
];

export const COMMANDS: Command[] = TYPED_COMMANDS;

/** Each command with its own name, input and result. The typed client is made from this. */
export type TypedCommand = (typeof TYPED_COMMANDS)[number];
