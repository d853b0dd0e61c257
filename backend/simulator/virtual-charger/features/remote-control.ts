import { fields, integer, text } from "../../../ocpp/lenient.ts";
import { answer, type Device, type Feature } from "../device.ts";
import { type CommandReply, inBackground } from "../link.ts";

export const remoteControl16: Feature = (device) => ({
  RemoteStartTransaction: ({ connectorId, idTag }) => start(device, integer(connectorId), text(idTag)),
  RemoteStopTransaction: ({ transactionId }) => stop(device, text(transactionId)),
});

export const remoteControl2: Feature = (device) => ({
  RequestStartTransaction: ({ evseId, idToken, remoteStartId }) =>
    start(device, integer(evseId), text(fields(idToken).idToken), integer(remoteStartId)),
  RequestStopTransaction: ({ transactionId }) => stop(device, text(transactionId)),
});

function start({ outlets }: Device, connectorId?: number, token?: string, startId?: number): CommandReply {
  if (!token) return answer("Rejected");
  const outlet = outlets.find((one) => one.canStartWith(token) && one.connectorId === (connectorId ?? one.connectorId));
  return outlet ? answer("Accepted", () => inBackground(outlet.start(token, { startId }))) : answer("Rejected");
}

function stop({ outlets }: Device, transactionId?: string): CommandReply {
  const outlet = transactionId && outlets.find(({ transaction }) => transaction?.id === transactionId);
  return outlet ? answer("Accepted", () => inBackground(outlet.advance("remote"))) : answer("Rejected");
}
