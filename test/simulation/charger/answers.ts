import { ID_BASES } from "../../../backend/stations/power/generated-profiles.ts";
import { reportSample, reportStatus } from "./reports.ts";

const ACCEPTED = { status: "Accepted" };
const REJECTED = { status: "Rejected" };

function start(charger, { connectorId, evseId, idTag, idToken, remoteStartId }) {
  const outlet = charger.outlets[(connectorId ?? evseId) - 1];
  if (!outlet?.isFree()) return REJECTED;
  const wantsReplug = charger.quirks.has("start-rejected-until-replug") && outlet.visit && charger.random.chance(0.3);
  if (wantsReplug) return REJECTED;
  outlet.note("a remote start is obeyed");
  outlet.allow(idTag ?? idToken.idToken, remoteStartId);
  return ACCEPTED;
}

function stop(charger, { transactionId }) {
  const outlet = charger.outlets.find(({ transaction }) => transaction?.id === transactionId);
  if (outlet) outlet.transaction.wasToldToStop = true;
  if (!outlet || charger.quirks.has("remote-stop-always-rejected")) return REJECTED;
  if (outlet.transaction.isStopped || charger.quirks.has("remote-stop-ignored")) return ACCEPTED;
  outlet.note("a remote stop is obeyed");
  if (charger.quirks.has("slow-to-stop")) outlet.transaction.mustStop = true;
  else outlet.stop("Remote");
  return ACCEPTED;
}

/** OCPP 1.6 has the charger end the transaction first. */
function unlock(charger, { connectorId }) {
  const outlet = charger.outlets[connectorId - 1];
  if (charger.version !== "1.6") return { status: outlet.transaction ? "OngoingAuthorizedTransaction" : "Unlocked" };
  outlet.note("the cable is released");
  if (outlet.transaction) outlet.stop("UnlockCommand");
  return { status: "Unlocked" };
}

function changeAvailability(charger, { connectorId, evse, type, operationalStatus = type }) {
  const outlet = charger.outlets[(connectorId ?? evse.id) - 1];
  outlet.note(`it is made ${operationalStatus}`);
  outlet.isClosed = operationalStatus === "Inoperative";
  outlet.mayBeForgotten = outlet.isClosed && charger.world.server.isDiskFull;
  if (outlet.isClosed && outlet.transaction && charger.quirks.has("stops-when-unavailable")) outlet.end("Other");
  outlet.update();
  return outlet.isClosed && outlet.transaction ? { status: "Scheduled" } : ACCEPTED;
}

/** It restarts as a whole, even if it is told which outlet. */
function reset(charger) {
  charger.note("it is reset");
  for (const outlet of charger.outlets) {
    const { visit, transaction } = outlet;
    const isWanted = transaction?.token && !transaction.isStopped && !transaction.wasToldToStop;
    if (visit && isWanted && transaction.isAnnounced)
      charger.world.violate("neighbourReset", visit, "A reset ended it.");
    if (transaction && charger.hasBacklog()) visit?.lose("its stop waited behind the boot, as after a power cut");
    if (transaction) outlet.end("Reboot");
  }
  charger.mustRestart = true;
  return ACCEPTED;
}

function trigger(charger, { requestedMessage, connectorId, evse }) {
  if (charger.quirks.has("ignores-questions")) return undefined;
  const asked = charger.outlets.filter(({ id }) => id === (connectorId ?? evse?.id ?? id));
  const isForStatus = requestedMessage === "StatusNotification";
  const answering = asked.filter(({ transaction }) => isForStatus || transaction);
  for (const outlet of answering) {
    if (isForStatus) reportStatus(outlet, undefined, true);
    else {
      outlet.transaction.wasAsked = true;
      reportSample(outlet);
    }
  }
  return answering.length > 0 ? ACCEPTED : REJECTED;
}

function transactionStatus(charger, { transactionId }) {
  if (charger.quirks.has("ignores-questions")) return undefined;
  const ongoingIndicator = charger.outlets.some(({ transaction }) => transaction?.id === transactionId);
  return { ongoingIndicator, messagesInQueue: charger.hasBacklog() };
}

/** It keeps its settings, and so its sparse readings. */
function changeSetting(charger, name) {
  if (charger.quirks.has("reboots-on-configuration") && /Measurands|SampledData/.test(name)) charger.mustRestart = true;
  return "RebootRequired";
}

function afterNewLimits(charger, result) {
  for (const outlet of charger.outlets) {
    const limitW = outlet.limitW();
    if (limitW !== (outlet.told.limitW ?? Infinity)) outlet.note(`the limit is ${limitW} W`);
    outlet.told.limitW = limitW;
    outlet.update();
  }
  return result;
}

function setProfile(charger, payload) {
  const profile = payload.csChargingProfiles ?? payload.chargingProfile;
  const { chargingProfilePurpose, transactionId, chargingProfileId: id = profile.id } = profile;
  const { transaction } = charger.outlets[(payload.connectorId ?? payload.evseId) - 1] ?? {};
  const isForStop = id > ID_BASES.stop && id < ID_BASES.plan;
  if (isForStop && transaction?.visit && transaction.id === transactionId) transaction.visit.isForced = true;
  if (isForStop && charger.quirks.has("no-zero-limit")) return REJECTED;
  const isForAnother = !transaction || (transactionId ?? transaction.id) !== transaction.id;
  if (chargingProfilePurpose === "TxProfile" && isForAnother) return REJECTED;
  charger.profiles.set(payload, charger.world.nowMs);
  return afterNewLimits(charger, ACCEPTED);
}

const ANSWERS = {
  RemoteStartTransaction: start,
  RequestStartTransaction: start,
  RemoteStopTransaction: stop,
  RequestStopTransaction: stop,
  UnlockConnector: unlock,
  SetChargingProfile: setProfile,
  ClearChargingProfile: (charger, payload) =>
    afterNewLimits(charger, charger.profiles.clear(payload) ? ACCEPTED : { status: "Unknown" }),
  ChangeAvailability: changeAvailability,
  Reset: reset,
  TriggerMessage: trigger,
  GetTransactionStatus: transactionStatus,
  ChangeConfiguration: (charger, { key }) => ({ status: changeSetting(charger, key) }),
  SetVariables: (charger, { setVariableData }) => ({
    setVariableResult: setVariableData.map(({ component, variable }) => ({
      component,
      variable,
      attributeStatus: changeSetting(charger, variable.name),
    })),
  }),
};

/** The result of a call from the server, or nothing if the charger does not know it. */
export function answerCall(charger, action, payload) {
  return ANSWERS[action]?.(charger, payload);
}
