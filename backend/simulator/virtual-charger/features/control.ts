import { type Fields, fields, integer, text } from "../../../ocpp/lenient.ts";
import { answer, type Device, type Feature, outletsAt, restart, sendMessage, whenAllIdle } from "../device.ts";
import { PRODUCT } from "../dialect.ts";
import { type CommandReply, inBackground } from "../link.ts";

export const control: Feature = (device) => {
  const { outlets, dialect } = device;
  const outletsOf = (payload: Fields): Device["outlets"] =>
    outletsAt(device, payload.evseId ?? fields(payload.evse).id ?? payload.connectorId);

  return {
    Reset({ type, evseId }) {
      if (evseId) {
        const [outlet] = outletsAt(device, evseId);
        const isPossible = outlet && (type === "Immediate" || !outlet.transaction);
        return isPossible ? answer("Accepted", () => inBackground(outlet.advance("restart"))) : answer("Rejected");
      }
      const waits = type === "OnIdle" && outlets.some(({ transaction }) => transaction);
      const whenDue = async (): Promise<void> => {
        if (waits) await whenAllIdle(device);
        await restart(device);
      };
      return answer(waits ? "Scheduled" : "Accepted", () => inBackground(whenDue()));
    },

    ChangeAvailability(payload) {
      const chosen = outletsOf(payload);
      if (chosen.length === 0) return answer("Rejected");
      const isOperative = (payload.type ?? payload.operationalStatus) === "Operative";
      const waits = !isOperative && chosen.some(({ transaction }) => transaction);
      return answer(waits ? "Scheduled" : "Accepted", () => {
        for (const outlet of chosen) inBackground(outlet.setOperative(isOperative));
      });
    },

    UnlockConnector(payload) {
      const [outlet] = outletsOf(payload);
      const { unknownConnector, whileCharging } = dialect.unlockRefusals;
      if (!outlet) return answer(unknownConnector);
      if (outlet.transaction && whileCharging) return answer(whileCharging);
      return answer("Unlocked", () => inBackground(outlet.unplug()));
    },

    ReserveNow(payload) {
      const [outlet] = outletsOf(payload);
      const id = integer(payload.reservationId ?? payload.id) ?? 0;
      if (!outlet) return answer("Rejected");
      if (!outlet.isOperative) return answer("Unavailable");
      if (outlet.transaction || (outlet.reservation?.id ?? id) !== id) return answer("Occupied");
      const token = text(payload.idTag ?? fields(payload.idToken).idToken) ?? "";
      const untilMs = Date.parse(String(payload.expiryDate ?? payload.expiryDateTime));
      return answer("Accepted", () => inBackground(outlet.reserve({ id, token, untilMs })));
    },

    CancelReservation({ reservationId }) {
      const outlet = outlets.find(({ reservation }) => reservation?.id === reservationId);
      return outlet ? answer("Accepted", () => inBackground(outlet.reserve(undefined))) : answer("Rejected");
    },

    TriggerMessage: (payload) => trigger(device, String(payload.requestedMessage), outletsOf(payload)),

    /** Its only vendor message is an echo. */
    DataTransfer({ vendorId, messageId, data }) {
      if (vendorId !== PRODUCT.vendor) return answer("UnknownVendorId");
      return messageId === "Echo" ? { result: { status: "Accepted", data } } : answer("UnknownMessageId");
    },
  };
};

function trigger(device: Device, message: string, outlets: Device["outlets"]): CommandReply {
  const charging = outlets.filter(({ transaction }) => transaction);
  switch (message) {
    case "BootNotification":
      return answer("Accepted", () => inBackground(device.boot()));
    case "Heartbeat":
      return answer("Accepted", () => sendMessage(device, message, {}));
    case "StatusNotification":
      if (outlets.length === 0) return answer("Rejected");
      return answer("Accepted", () => inBackground(Promise.all(outlets.map((one) => one.sendStatus()))));
    case "MeterValues":
    case "TransactionEvent":
      if (charging.length === 0) return answer("Rejected");
      return answer("Accepted", () => inBackground(Promise.all(charging.map((one) => one.advance("asked")))));
    // Its updates and uploads take no time, so none is ever under way.
    case "FirmwareStatusNotification":
    case "DiagnosticsStatusNotification":
    case "LogStatusNotification":
      return answer("Accepted", () => sendMessage(device, message, { status: "Idle" }));
    default:
      return answer("NotImplemented");
  }
}
