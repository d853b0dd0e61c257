import type { FormOf } from "./form.ts";
import type { CommandName } from "./send.ts";

const connector = { name: "connectorId", label: "Connector", type: "number" } as const;
const anyConnector = { ...connector, optional: true, hint: "Leave it empty for all of them." };
const limitedConnector = { ...anyConnector, hint: "Leave it empty for the station as a whole." };

/** Checks each form against the command of its name. */
function defineForms<Names extends CommandName>(forms: { [Name in Names]: FormOf<Name> }): typeof forms {
  return forms;
}

export const FORMS = defineForms({
  restart: {
    title: "Restart",
    description: "A restart now ends every charge. Its driver pays only for what they got.",
    fields: [
      { name: "when", label: "When", options: { idle: "When no charge is running", now: "Now" } },
      { name: "hard", label: "What", type: "boolean", options: { false: "The software", true: "The hardware too" } },
    ],
    isDrastic: true,
  },
  "set-availability": {
    title: "Set availability",
    description: "A charge that is running goes on to its end.",
    fields: [
      { name: "available", label: "State", type: "boolean", options: { false: "Out of service", true: "In service" } },
      anyConnector,
      { name: "reason", label: "Reason", optional: true, hint: "Drivers see it while it is out of service." },
    ],
  },
  start: {
    title: "Start a free charge",
    description: "Nobody is billed: the energy is at your cost, and is recorded so. It runs until it is stopped.",
    fields: [connector, { name: "reference", label: "Reference", optional: true, hint: "The session carries it." }],
  },
  stop: {
    title: "Stop charging",
    description: "The driver pays for what they have had so far, and gets the rest back.",
    fields: [anyConnector],
    isDrastic: true,
  },
  unlock: { title: "Unlock the cable", description: "For a cable that is stuck after a charge.", fields: [connector] },
  reserve: {
    title: "Reserve",
    description: "It starts nothing, and costs nothing.",
    fields: [
      connector,
      { name: "durationMinutes", label: "For", type: "number", unit: "min", initial: "30" },
      { name: "token", label: "Card number", optional: true, hint: "Without one, nobody can use the connector." },
    ],
  },
  "cancel-reservation": { title: "Cancel the reservation", fields: [connector] },
  "trigger-message": {
    title: "Ask for a message",
    fields: [
      {
        name: "message",
        label: "Message",
        options: {
          status: "Status of the connectors",
          meterValues: "Meter readings",
          heartbeat: "Heartbeat",
          boot: "Model and firmware",
          firmwareStatus: "Progress of a firmware update",
          diagnosticsStatus: "Progress of an upload",
          transaction: "The running transaction (OCPP 2.x)",
        },
      },
      anyConnector,
    ],
  },
  "update-firmware": {
    title: "Update the firmware",
    description: "The charger fetches the file itself, and restarts to install it.",
    fields: [
      { name: "url", label: "Address of the file", hint: "HTTP or FTP, as the charger's maker gives it." },
      {
        name: "retrieveAt",
        label: "Not before",
        type: "datetime-local",
        optional: true,
        hint: "In this device's time.",
      },
    ],
  },
  "get-diagnostics": {
    title: "Upload a log",
    description: "The charger sends the file to a server of yours.",
    fields: [
      { name: "url", label: "Address of the folder", hint: "HTTP or FTP." },
      { name: "log", label: "Log", options: { diagnostics: "Diagnostics", security: "Security" } },
    ],
  },
  "clear-cache": { title: "Clear the card cache", description: "It forgets the cards that it has seen.", fields: [] },
  "data-transfer": {
    title: "Send a vendor message",
    description: "The charger's maker defines these.",
    fields: [
      { name: "vendorId", label: "Vendor id" },
      { name: "messageId", label: "Message id", optional: true },
      { name: "data", label: "Data", optional: true },
    ],
  },
  "send-action": {
    title: "Send an OCPP action",
    description: "For monitoring, reports and whatever else has no button. It is checked first, and logged.",
    fields: [
      { name: "action", label: "Action", hint: "As OCPP spells it, such as GetMonitoringReport." },
      { name: "payload", label: "Payload", type: "json", optional: true, hint: "In JSON." },
    ],
  },
  "renew-certificate": {
    title: "Renew its certificate",
    description: "The charger makes a new key, and the operator's authority signs it. The old one works until then.",
    fields: [],
  },
  "set-power-limit": {
    title: "Limit the power",
    description: "It holds until you lift it.",
    fields: [
      { name: "limit", label: "At most", type: "number", step: 0.1, hint: "0 pauses the charge." },
      { name: "unit", label: "Unit", options: { kW: "kW", A: "A per phase" } },
      limitedConnector,
    ],
  },
  "clear-power-limit": { title: "Lift the power limit", fields: [limitedConnector] },
  "set-configuration": {
    title: "Change a setting",
    fields: [
      { name: "key", label: "Key", hint: "Such as HeartbeatInterval, or in OCPP 2.x OCPPCommCtrlr.HeartbeatInterval." },
      { name: "value", label: "Value", mayBeEmpty: true },
    ],
  },
  "set-display-message": {
    title: "Show a message",
    fields: [
      { name: "text", label: "Text" },
      {
        name: "priority",
        label: "Place",
        options: { normal: "In turn with others", front: "In front", always: "Always in front" },
      },
      {
        name: "state",
        label: "While",
        options: {
          "": "In any state",
          idle: "Idle",
          charging: "Charging",
          faulted: "Faulty",
          unavailable: "Out of service",
        },
      },
      { name: "to", label: "Until", type: "datetime-local", optional: true, hint: "In this device's time." },
    ],
  },
  "show-price": {
    title: "Show or hide the price",
    description: "OCPP 1.6 has no display messages.",
    fields: [{ name: "show", label: "Price", type: "boolean", options: { true: "Shown", false: "Hidden" } }],
  },
});

export type FormName = keyof typeof FORMS;
