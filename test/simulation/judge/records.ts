import { chargeCoinAbi as abi } from "../../../backend/contract/abi.generated.ts";
import { findSession } from "../../../backend/store/sessions/sessions.ts";

/** What the server shows: its sessions, and the stops that fit none. */
export async function readRecords({ network }) {
  const { db } = network.app.services.store;
  const sessions = [];
  for (const { id } of await db.selectFrom("sessions").select("id").execute()) sessions.push(await findSession(db, id));
  const unmatched = db.selectFrom("messages").select(["stationId", "message"]).where("sessionId", "is", null);
  const orphans = (await unmatched.execute())
    .map(({ stationId, message }) => ({ ...JSON.parse(message), stationId }))
    .filter(({ kind }) => kind === "stop");
  return { sessions, orphans };
}

/** The money that has moved, as the chain tells it. */
export async function readSettlements({ chain, network }) {
  const filter = { address: network.deployment.contract, abi, eventName: "SessionSettled", fromBlock: 0n };
  return (await chain.getContractEvents(filter)).map(({ args }) => args);
}
