import { createRPCError, RPCClient } from "ocpp-rpc";

/**
 * A charger that connects with no boot, as after an upgrade of the server. A transaction is plain data, so the
 * charger can go on with one that it began under an earlier release.
 */
export async function connectCharger(url, { id, password, version }, clock) {
  const is16 = version === "1.6";
  const now = () => new Date(clock.nowMs()).toISOString();
  const rpc = new RPCClient({
    endpoint: `${url.replace("http", "ws")}/ocpp`,
    identity: id,
    password,
    protocols: [`ocpp${version}`],
    reconnect: false,
    strictMode: true,
  });

  const remoteStarts = [];
  rpc.handle(is16 ? "RemoteStartTransaction" : "RequestStartTransaction", ({ params }) => {
    remoteStarts.push({
      connectorId: params.connectorId ?? params.evseId,
      idTag: params.idTag ?? params.idToken.idToken,
      remoteStartId: params.remoteStartId,
    });
    return { status: "Accepted" };
  });
  rpc.handle(() => {
    throw createRPCError("NotImplemented");
  });
  await rpc.connect();
  await rpc.call("Heartbeat", {});

  function reportStatus(connectorId, isCharging) {
    const in16 = { connectorId, errorCode: "NoError", status: isCharging ? "Charging" : "Available" };
    const connectorStatus = isCharging ? "Occupied" : "Available";
    const in2 = { timestamp: now(), connectorStatus, evseId: connectorId, connectorId: 1 };
    return rpc.call("StatusNotification", is16 ? in16 : in2);
  }

  async function begin16({ connectorId, idTag }, registerWh) {
    const reply = await rpc.call("StartTransaction", { connectorId, idTag, meterStart: registerWh, timestamp: now() });
    return { connectorId, transactionId: reply.transactionId };
  }

  async function begin2({ connectorId, idTag, remoteStartId }, registerWh) {
    const transactionId = `${connectorId}-${clock.nowMs()}`;
    const isRemote = remoteStartId !== undefined;
    await rpc.call("TransactionEvent", {
      eventType: "Started",
      triggerReason: isRemote ? "RemoteStart" : "Authorized",
      seqNo: 0,
      timestamp: now(),
      transactionInfo: { transactionId, remoteStartId, chargingState: "Charging" },
      evse: { id: connectorId, connectorId: 1 },
      idToken: { idToken: idTag, type: isRemote ? "Central" : "ISO14443" },
      meterValue: [{ timestamp: now(), sampledValue: [{ value: registerWh }] }],
    });
    return { connectorId, transactionId, nextSeqNo: 1 };
  }

  function end16({ transactionId }, registerWh) {
    return rpc.call("StopTransaction", { transactionId, meterStop: registerWh, timestamp: now() });
  }

  function end2({ transactionId, nextSeqNo }, registerWh) {
    return rpc.call("TransactionEvent", {
      eventType: "Ended",
      triggerReason: "EVDeparted",
      seqNo: nextSeqNo,
      timestamp: now(),
      transactionInfo: { transactionId },
      meterValue: [{ timestamp: now(), sampledValue: [{ value: registerWh }] }],
    });
  }

  return {
    remoteStarts,
    close: () => rpc.close({ force: true }),
    /** Resolves with the server's status for a card. */
    async authorize(idTag) {
      const reply = await rpc.call("Authorize", is16 ? { idTag } : { idToken: { idToken: idTag, type: "ISO14443" } });
      return (reply.idTagInfo ?? reply.idTokenInfo).status;
    },
    /** Begins a transaction for a remote start or a card. */
    async begin(start, registerWh) {
      const transaction = await (is16 ? begin16 : begin2)(start, registerWh);
      await reportStatus(start.connectorId, true);
      return transaction;
    },
    async end(transaction, registerWh) {
      await (is16 ? end16 : end2)(transaction, registerWh);
      await reportStatus(transaction.connectorId, false);
    },
  };
}
