const ACCEPTED = { status: "Accepted" };
const REJECTED = { status: "Rejected" };

function start(charger, { connectorId, evseId, idTag, idToken, remoteStartId }) {
  const outlet = charger.outlets[(connectorId ?? evseId) - 1];
  if (!outlet?.isFree()) return REJECTED;
  outlet.note("a remote start is obeyed");
  outlet.allow(idTag ?? idToken.idToken, remoteStartId);
  return ACCEPTED;
}

function stop(charger, { transactionId }) {
  const outlet = charger.outlets.find(({ transaction }) => transaction?.id === transactionId);
  if (!outlet) return REJECTED;
  if (outlet.transaction.isStopped) return ACCEPTED;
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
  const { chargingProfilePurpose, transactionId } = payload.csChargingProfiles ?? payload.chargingProfile;
  const { transaction } = charger.outlets[(payload.connectorId ?? payload.evseId) - 1] ?? {};
  const isForAnother = !transaction || (transactionId ?? transaction.id) !== transaction.id;
  if (chargingProfilePurpose === "TxProfile" && isForAnother) return REJECTED;
  charger.profiles.set(payload, charger.world.nowMs);
  return afterNewLimits(charger, ACCEPTED);
}

/** It keeps its settings, and so its sparse readings. */
const SETTING_STATUS = "RebootRequired";

const ANSWERS = {
  RemoteStartTransaction: start,
  RequestStartTransaction: start,
  RemoteStopTransaction: stop,
  RequestStopTransaction: stop,
  UnlockConnector: unlock,
  SetChargingProfile: setProfile,
  ClearChargingProfile: (charger, payload) =>
    afterNewLimits(charger, charger.profiles.clear(payload) ? ACCEPTED : { status: "Unknown" }),
  ChangeConfiguration: () => ({ status: SETTING_STATUS }),
  SetVariables: (_charger, { setVariableData }) => ({
    setVariableResult: setVariableData.map(({ component, variable }) => ({
      component,
      variable,
      attributeStatus: SETTING_STATUS,
    })),
  }),
};

/** The result of a call from the server, or nothing if the charger does not know it. */
export function answerCall(charger, action, payload) {
  return ANSWERS[action]?.(charger, payload);
}
