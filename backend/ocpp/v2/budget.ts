import type { OCPP21 } from "typed-ocpp";
import type { Budget, RemoteStart } from "../events.ts";
import { present } from "../lenient.ts";
import type { SocketState } from "../protocol.ts";

const MAX_INTEGER = 2 ** 31 - 1;

/** A remote start has no field for a limit: it goes in our answer to the transaction's first event. */
export function saveBudget(state: SocketState, { connectorId, remoteStartId, budget }: RemoteStart): void {
  if (!budget) return;
  state.budgets ??= new Map();
  state.budgets.set(connectorId, { remoteStartId, budget });
}

export function takeBudget(state: SocketState, remoteStartId: number | undefined): Budget | undefined {
  for (const [evseId, saved] of state.budgets ?? []) {
    if (saved.remoteStartId !== remoteStartId) continue;
    state.budgets?.delete(evseId);
    return saved.budget;
  }
  return undefined;
}

export function transactionLimit(budget: Budget = {}): OCPP21.TransactionEventResponse["transactionLimit"] {
  const seconds = finite(budget.maxSeconds);
  const limit = present({
    maxCost: finite(budget.maxCost),
    maxEnergy: finite(budget.maxEnergyWh),
    maxTime: seconds === undefined ? undefined : Math.min(Math.floor(seconds), MAX_INTEGER),
  });
  return Object.keys(limit).length > 0 ? limit : undefined;
}

/** A free charge has an infinite budget, which JSON cannot carry. */
function finite(amount: number | undefined): number | undefined {
  return Number.isFinite(amount) ? amount : undefined;
}
