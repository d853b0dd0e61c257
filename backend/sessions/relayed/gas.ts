import { Problem } from "../../platform/problem.ts";
import { getMeta } from "../../store/meta.ts";
import type { Db } from "../../store/schema.ts";

/** Why the oracle could not send the transactions of new work, if it could not. Every node reads what the relayer last stored. */
export async function findGasProblem(db: Db): Promise<Problem | undefined> {
  const state = (await getMeta(db, "gas"))?.state;
  if (state === "notOracle")
    return new Problem("unavailable", "oracleUnavailable", "The network cannot settle just now. Try again later.");
  if (state !== "exhausted" && state !== "overCeiling") return undefined;
  const cause = state === "exhausted" ? "The network is out of gas money" : "Gas is too dear on the chain just now";
  return new Problem("unavailable", "gasUnavailable", `${cause}, so it takes no new requests. Try again later.`);
}

export async function checkGas(db: Db): Promise<void> {
  const problem = await findGasProblem(db);
  if (problem) throw problem;
}
