import { formatEther } from "viem";
import { MINUTE_MS } from "../../../backend/domain/time/units.ts";
import { tolerance } from "./true-price.ts";

const total = (items, amountOf) => items.reduce((sum, item) => sum + amountOf(item), 0n);
const least = (...amounts) => amounts.reduce((one, other) => (one < other ? one : other));

/** Compares what each driver paid at each station, on the chain, with what they really got there. */
export function judgeBills(world, settlements) {
  const shown = new Map(
    world.records
      .flatMap(({ sessions }) => sessions)
      .map((row) => [`${row.id} ${row.status} ${row.evidence === null}`, row]),
  );
  const rowsAt = Map.groupBy(shown.values(), ({ stationKey }) => stationKey);
  const orphansAt = Map.groupBy(
    world.records.flatMap(({ orphans }) => orphans),
    ({ stationId }) => stationId,
  );
  const unfundedAt = Map.groupBy(
    world.records.flatMap(({ unfunded }) => unfunded),
    ({ stationId }) => stationId,
  );
  const settled = Map.groupBy(settlements, ({ driver, stationId }) => `${driver} ${stationId}`);
  const customers = world.visits.filter(({ driver }) => driver);
  const accounts = Map.groupBy(customers, ({ driver, outlet }) => `${driver.account.address} ${outlet.charger.key}`);
  const counts = { exact: 0, withinTolerance: 0, heldOrShown: 0, neverHeardOf: 0 };

  for (const key of settled.keys()) if (!accounts.has(key)) world.violate("overcharged", [], `${key} never met.`);
  for (const [key, visits] of accounts) {
    const [{ driver, outlet }] = visits;
    const own = (rowsAt.get(outlet.charger.key) ?? []).filter((row) => row.driver === driver.account.address);
    const account = {
      visits,
      own,
      unfunded: unfundedAt.get(outlet.charger.id) ?? [],
      bills: settled.get(key) ?? [],
      orphans: orphansAt.get(outlet.charger.id) ?? [],
    };
    const { outcome, rule, detail } = judgeAccount(account);
    const seen = own.map(describeRow).join("; ") || "no session";
    if (rule) world.violate(rule, visits, `${detail} The server shows: ${seen}.`);
    else counts[outcome] += visits.length;
  }
  return counts;
}

function judgeAccount(account) {
  const { own, bills } = account;
  const visits = account.visits.filter(({ way }) => way !== "gift");
  const paid = total(bills, ({ bill }) => bill.cost);
  const rowOf = ({ sessionId }) => own.find(({ key, evidence }) => key === sessionId && evidence);
  // What a limit cut off is on the receipt.
  const billed = paid + total(bills, (each) => each.bill.shortfall + (rowOf(each)?.unpaid ?? 0n));
  const due = total(visits, (visit) => visit.price());
  const figures = `Paid ${formatEther(paid)} of ${formatEther(billed)} billed, for what was worth ${formatEther(due)}.`;
  const broken = (rule, more = "") => ({ rule, detail: figures + more });

  if (paid > total(visits, ({ limit }) => limit)) return broken("overcharged", " That is beyond the driver's limit.");
  if (bills.some((each) => each.bill.cost > (rowOf(each)?.budget ?? each.bill.cost)))
    return broken("overcharged", " That is beyond what was set aside for the session.");
  if (paid > total(visits, (visit) => least(visit.limit, visit.price() + tolerance(visit))))
    return broken("overcharged");

  const isIntact = visits.every(({ lost, isRefused }) => lost.length === 0 && !isRefused);
  const leastDue = total(visits, (visit) => visit.leastPrice());
  if (billed >= leastDue && billed <= due) return { outcome: "exact" };
  if (isIntact) return broken("inexact", " No evidence was lost.");
  if (billed >= leastDue - total(visits, tolerance)) return { outcome: "withinTolerance" };
  if (paid >= total(visits, (visit) => least(visit.limit, visit.leastPrice()))) return { outcome: "withinTolerance" };
  if (isShown(account)) return { outcome: "heldOrShown" };
  return visits.some((visit) => visit.leftNoTrace())
    ? { outcome: "neverHeardOf" }
    : broken("silentLoss", " It is neither held nor shown.");
}

/** Whether the owner can see that something went wrong: a hold, an order lost in a restore, an unfunded charge, or an orphan. */
function isShown({ visits, own, unfunded, orphans }) {
  if (own.some(({ holdReasons, status }) => holdReasons.length > 0 || status === "expired")) return true;
  if (own.some(({ cancelReason }) => /restored/.test(cancelReason))) return true;
  return visits.some(({ arrivedAtMs, lastHeardAtMs, outlet }) => {
    const isThen = (atMs) => atMs >= arrivedAtMs && atMs <= lastHeardAtMs + MINUTE_MS;
    const isThere = ({ connectorId }) => connectorId === outlet.id || connectorId === 0;
    const isListed = unfunded.some((row) => isThere(row) && isThen(Date.parse(row.createdAt)));
    return isListed || orphans.some(({ receivedAtMs }) => isThen(receivedAtMs));
  });
}

function describeRow({ id, status, usage, holdReasons, cancelReason }) {
  const figures = `${usage.energyWh} Wh, ${usage.chargingSeconds / 60} min, ${usage.idleSeconds / 60} min idle`;
  return [`${id.slice(0, 8)} ${status}`, figures, ...holdReasons.map(({ code }) => code), cancelReason ?? []]
    .flat()
    .join(", ");
}
