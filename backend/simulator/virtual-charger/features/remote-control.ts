import type { Profile } from "../../../domain/power/profile.ts";
import { readProfile } from "../../../ocpp/charging-profiles.ts";
import { type Fields, fields, integer, text } from "../../../ocpp/lenient.ts";
import { answer, type Device, type Feature } from "../device.ts";
import { type CommandReply, inBackground } from "../link.ts";
import type { Outlet } from "../outlet.ts";

export const remoteControl16: Feature = (device) => ({
  RemoteStartTransaction: (payload) => start(device, integer(payload.connectorId), text(payload.idTag), payload),
  RemoteStopTransaction: ({ transactionId }) => stop(device, transactionId),
});

export const remoteControl2: Feature = (device) => ({
  RequestStartTransaction: (payload) =>
    start(device, integer(payload.evseId), text(fields(payload.idToken).idToken), payload),
  RequestStopTransaction: ({ transactionId }) => stop(device, transactionId),
  GetTransactionStatus: ({ transactionId }) => ({
    result: { ongoingIndicator: findOutlet(device, transactionId) !== undefined, messagesInQueue: !device.link.isIdle },
  }),
});

function start(
  device: Device,
  connectorId: number | undefined,
  token: string | undefined,
  payload: Fields,
): CommandReply {
  const { outlets, quirks, limiter, clock } = device;
  if (!token) return answer("Rejected");
  const outlet = outlets.find((one) => one.canStartWith(token) && one.connectorId === (connectorId ?? one.connectorId));
  if (!outlet) return answer("Rejected");
  if (!outlet.hasCable && quirks.includes("forgetsStartWithoutCable")) return answer("Accepted");
  const profile = readProfile(fields(payload.chargingProfile), outlet.connectorId);
  return answer("Accepted", () => {
    inBackground(outlet.start(token, { startId: integer(payload.remoteStartId) }));
    if (!profile) return;
    const add = (installed: readonly Profile[]): Profile[] => [
      ...installed.filter(({ id }) => id !== profile.id),
      profile,
    ];
    inBackground(limiter.changeProfiles(clock.nowMs(), add));
  });
}

function stop(device: Device, transactionId: unknown): CommandReply {
  const outlet = findOutlet(device, transactionId);
  if (!outlet || device.quirks.includes("rejectsStop")) return answer("Rejected");
  if (device.quirks.includes("ignoresStop")) return answer("Accepted");
  return answer("Accepted", () => inBackground(outlet.advance("remote")));
}

function findOutlet({ outlets }: Device, transactionId: unknown): Outlet | undefined {
  return outlets.find(({ transaction }) => transaction?.id !== undefined && transaction.id === text(transactionId));
}
