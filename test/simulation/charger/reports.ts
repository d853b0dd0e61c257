import { DAY_MS, MINUTE_MS } from "../../../backend/domain/time/units.ts";

/* What an outlet tells the server, with its charger's quirks. */

/** What an outlet can deliver in the longest visit. */
const NEAR_REGISTER_WH = 30_000;

export function reportStart(outlet, isNew) {
  const { charger, transaction } = outlet;
  const { dialect, quirks, random } = charger;
  const { visit } = transaction;
  const onReply = (reply) => {
    transaction.id ??= reply.transactionId;
    const verdict = dialect.verdictOf(reply) ?? "Accepted";
    if (verdict === "Accepted") return;
    outlet.note(`the start is answered ${verdict}`);
    transaction.visit?.refuse();
    if (outlet.transaction === transaction && !quirks.has("ignores-refusal")) outlet.end("DeAuthorized");
  };
  outlet.note(isNew ? `a transaction begins at ${outlet.registerWh} Wh` : "the transaction gets its token");
  if (!isNew) return charger.queue(dialect.token(outlet, transaction, transaction), { transaction, onReply });

  if (charger.owesBoot()) visit?.lose("nothing shows that the power was cut before the start, and not after it");
  const hasFalseZero = quirks.has("false-zero-baseline") && outlet.registerWh > 0 && random.chance(0.4);
  if (hasFalseZero) visit?.lose("the opening register was a false 0");
  const isClockUnset = quirks.has("clock-at-1970") && random.chance(0.5);
  transaction.hasNoTime = isClockUnset;
  if (isClockUnset) outlet.note("its start is stamped 1970");
  const mustWait =
    !charger.isReachable() || charger.isStalled() || (charger.world.server.isDiskFull && charger.hasBacklog());
  if (visit && isClockUnset && mustWait) {
    visit.lose("the start came late, with no time");
    visit.isMeteredFromReceipt = visit.isTapUnknown;
  }
  if (quirks.has("status-before-transaction")) reportStatus(outlet, visit);
  const call = dialect.start(outlet, transaction, {
    timestamp: isClockUnset ? "1970-01-01T00:00:09Z" : charger.stamp(),
    registerWh: hasFalseZero ? 0 : outlet.registerWh,
  });
  outlet.told.state = outlet.statedState();
  charger.queue(call, { transaction, onReply });
  if (quirks.has("repeated-start")) charger.queue(call, { transaction, onReply });
}

/** Reports the connector's status and the transaction's state, where they have changed. */
export function reportState(outlet, visit) {
  const { charger, transaction, told } = outlet;
  const state = outlet.statedState();
  reportStatus(outlet, visit);
  if (transaction && state !== told.state && charger.dialect.change)
    charger.queue(charger.dialect.change(outlet, transaction), { transaction });
  if (state !== told.state) outlet.note(`the state is ${state}`);
  told.state = state;
}

export function reportStatus(outlet, visit, isFullReport = false) {
  const { charger, told } = outlet;
  const status = charger.dialect.statusOf(outlet.statedState());
  if (status === told.status && !isFullReport) return;
  told.status = status;
  // In OCPP 1.6 only the status tells charging from waiting.
  const onLost = () => charger.version === "1.6" && visit?.lose("a status was lost");
  for (const call of charger.dialect.statuses(outlet, status, isFullReport)) charger.tell(call, onLost);
}

export function reportSample(outlet) {
  const { charger, transaction } = outlet;
  const { dialect, quirks, random, world } = charger;
  transaction.sampleAtMs = outlet.nowMs + charger.sampleMinutes * MINUTE_MS;
  transaction.samples++;
  const call = dialect.sample(outlet, transaction);
  if (world.strikes("lostMessage", random, 0.02)) {
    outlet.note("a reading is lost");
    return transaction.visit?.lose("a reading was lost");
  }
  transaction.wasReadSinceStop = transaction.isStopped;
  if (outlet.registerWh > transaction.openingWh) transaction.hasShownEnergy = true;
  if (quirks.has("events-out-of-order") && !transaction.overtaken && random.chance(0.3)) transaction.overtaken = call;
  else charger.queue(call, { transaction });
  if (world.strikes("repeatedMessage", random, 0.02)) charger.queue(call, { transaction });
  if (quirks.has("two-series")) charger.tell(dialect.clockSample(outlet));
  if (quirks.has("invalid-json") && random.chance(0.1)) charger.sendRaw('[2,"broken","MeterValues",{"connectorId":1,');
  if (quirks.has("stale-foreign-stop") && random.chance(0.1))
    charger.queue(dialect.foreignStop(charger.stamp(outlet.nowMs - 365 * DAY_MS)));
}

/** Whether the neighbour's meter could show this outlet's register too. */
function mayBeNeighbours(outlet) {
  const { transaction, registerWh } = outlet.charger.outlets.find((each) => each !== outlet);
  const isNear = Math.abs(registerWh - outlet.registerWh) < NEAR_REGISTER_WH;
  return outlet.charger.quirks.has("meter-restarts-at-zero") || isNear || transaction?.hasNoTime;
}

export function reportEnd(outlet, transaction, reason) {
  const { charger } = outlet;
  const { dialect, quirks, random, world } = charger;
  const { visit } = transaction;
  let { registerWh } = outlet;
  if (registerWh === transaction.openingWh && registerWh > 0 && quirks.has("stop-just-below-start")) registerWh -= 1;
  if (reason === "PowerLoss" && quirks.has("register-lost-in-power-cut")) registerWh = 0;
  if (quirks.has("closing-register-in-kwh")) visit?.lose("the closing register was in whole kWh");
  if (visit && quirks.has("closing-register-in-kwh"))
    visit.hasHiddenEnergy = registerWh < 1000 && !transaction.hasShownEnergy;
  if (quirks.has("placeholder-transaction-id") && mayBeNeighbours(outlet))
    visit?.lose("neither the stop's id nor its register showed whose it was");
  outlet.note(`the transaction ends at ${registerWh} Wh: ${reason}`);

  if (quirks.has("status-before-transaction")) reportStatus(outlet, visit);
  const stopAt = (timestamp) => dialect.stop(outlet, { ...transaction }, { timestamp, registerWh, reason });
  const call = dialect.stop(outlet, transaction, { timestamp: charger.stamp(), registerWh, reason });
  if (world.strikes("lostMessage", random, 0.02)) {
    outlet.note("its stop is lost");
    visit?.lose("the stop was lost");
  } else {
    charger.queue(call, { transaction });
    if (quirks.has("repeated-stop")) charger.queue(call, { transaction });
    if (quirks.has("restamped-stop-beside-another") && transaction.id !== undefined)
      charger.queue(stopAt(charger.stamp(outlet.nowMs + 5000)), { transaction });
  }
  // In OCPP 1.6 no number shows that it is still to come, so the bill is made without it.
  if (transaction.overtaken && charger.version === "1.6") visit?.lose("a reading came after the stop");
  if (transaction.overtaken) charger.queue(transaction.overtaken, { transaction });
  if (quirks.has("sample-after-stop")) charger.queue(dialect.sample(outlet, transaction), { transaction });
  outlet.update(visit);
}
