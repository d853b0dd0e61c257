import type { Services } from "../../api/services.ts";
import type { ChargerEvents } from "../../ocpp/events.ts";
import { authorizeContract } from "../../sessions/cards/plug-and-charge.ts";
import { authorizeToken } from "../../sessions/cards/taps.ts";
import { noteReconnection } from "../../sessions/messages/breaks.ts";
import { noteRestartOrKeep, receiveOrKeep } from "../../sessions/unstored/receive-or-keep.ts";
import { noteCondition } from "../../stations/alerts.ts";
import { noteCertificateUsed, onCertificateRequest } from "../../stations/certificate-renewal.ts";
import { fetchCertificateStatus, fetchEvCertificate } from "../../stations/certificate-services.ts";
import { noteRefusedLogin } from "../../stations/logins.ts";
import { onNotice } from "../../stations/notices.ts";
import { onChargingNeeds } from "../../stations/power/charging-needs.ts";
import { onBooted, onConnected, onConnectorChanged } from "../../stations/presence.ts";
import { notePresentation } from "../../vehicles/card-links.ts";
import type { Cluster } from "../cluster/cluster.ts";
import type { LoadedPlugin } from "../plugin/load.ts";

/** Connects each event from a charger to its handler. */
export function chargerEvents(
  services: () => Services,
  recordSocket: Cluster["recordSocket"],
  plugin?: LoadedPlugin,
): ChargerEvents {
  return {
    loginRefused: (...refusal) => noteRefusedLogin(services(), ...refusal),
    heard: (id, isFirst) => services().contacts.noteMessage(id, services().clock.nowMs(), isFirst),
    connected: async (id, version) => {
      services().metrics.connected.add(id);
      await recordSocket(id, true);
      await Promise.all([noteReconnection(services(), id), onConnected(services(), id, version)]);
    },
    disconnected: async (id) => {
      services().metrics.connected.delete(id);
      await recordSocket(id, false);
      services().changes.publish({ type: "station", id });
      // It may only have moved to another node.
      if (services().chargers.isOnline(id)) return;
      await services().emitStationEvent({ type: "station.disconnected", data: { stationId: id } });
    },
    booted: async (id, info) => {
      const [, verdict] = await Promise.all([noteRestartOrKeep(services(), id), onBooted(services(), id, info)]);
      return verdict;
    },
    connectorChanged: (...change) => onConnectorChanged(services(), ...change),
    conditionReported: (id, condition) => noteCondition(services(), id, condition),
    notified: (id, notice) => onNotice(services(), id, notice),
    certificateRequested: (id, request) => onCertificateRequest(services(), id, request),
    certificateUsed: (id, fingerprint) => noteCertificateUsed(services(), id, fingerprint),
    needsReported: (...report) => onChargingNeeds(services(), ...report),
    transferred: plugin?.transfer,
    authorize: async (id, token) => {
      const authorization = await authorizeToken(services(), id, token);
      if (authorization.verdict === "invalid") await notePresentation(services(), id, token);
      return authorization;
    },
    authorizeContract: (...request) => authorizeContract(services(), ...request),
    certificateStatus: (...request) => fetchCertificateStatus(services(), ...request),
    evCertificate: (...request) => fetchEvCertificate(services(), ...request),
    transaction: async (id, message, raw) => {
      const stopTimer = services().metrics.messageSeconds.startTimer({ kind: message.kind });
      const reply = await receiveOrKeep(services(), id, message, raw).finally(stopTimer);
      // Some chargers never ask before they start.
      if (reply.authorization?.verdict === "invalid" && message.token && message.kind !== "stop")
        await notePresentation(services(), id, message.token);
      return reply;
    },
  };
}
