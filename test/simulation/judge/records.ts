import { chargeCoinAbi as abi } from "../../../backend/contract/abi.generated.ts";
import { request } from "../../../backend/sdk/index.ts";
import { findSession } from "../../../backend/store/sessions/sessions.ts";

/** What the server shows: its sessions, the list of unfunded ones, and the stops that fit none. */
export async function readRecords({ network, operator }) {
  const { db } = network.app.services.store;
  const sessions = [];
  for (const { id } of await db.selectFrom("sessions").select("id").execute()) sessions.push(await findSession(db, id));
  const unmatched = db.selectFrom("messages").select(["stationId", "receivedAtMs"]).where("sessionId", "is", null);
  return {
    sessions,
    unfunded: await listUnfunded(operator),
    orphans: await unmatched.where("kind", "=", "stop").execute(),
  };
}

async function listUnfunded(operator, offset = 0) {
  const { items, hasMore } = await request(
    operator,
    "GET",
    `/api/admin/sessions?status=unfunded&limit=200&offset=${offset}`,
  );
  return hasMore ? [...items, ...(await listUnfunded(operator, offset + items.length))] : items;
}

/** The money that has moved, as the chain tells it. */
export async function readSettlements({ chain, network }) {
  const filter = { address: network.deployment.contract, abi, eventName: "SessionSettled", fromBlock: 0n };
  return (await chain.getContractEvents(filter)).map(({ args }) => args);
}
