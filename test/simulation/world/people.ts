import { formatEther } from "viem";
import { MINUTE_MS } from "../../../backend/domain/time/units.ts";
import { request, startSession } from "../../../backend/sdk/index.ts";
import { chg } from "./populate.ts";
import { Visit } from "./visit.ts";

/* A person is a generator, which yields to let a minute pass. */

const WAYS = [
  "prepayment",
  "prepayment",
  "prepayment",
  "card",
  "card",
  "card",
  "vehicle",
  "schedule",
  "schedule",
  "gift",
];
/** Longer than the server goes on asking a charger to start. */
const PATIENCE_MINUTES = 7;

/** All that happens at a connector: people come, one after the other, for as long as the world wants more. */
export async function* visitors(outlet) {
  const { world, random } = outlet.charger;
  while (world.wantsSessions()) {
    yield* wait(random.between(0, 3));
    while (!outlet.charger.hasPower || !outlet.isFree()) yield;
    if (world.wantsSessions()) yield* stay(arrive(outlet));
    yield;
  }
}

/** An owner puts a connector back in service once the server says that it knows of no reason for it to be out. */
export async function reopenIfForgotten(outlet) {
  const { charger, id: connectorId } = outlet;
  const { operator, isUp, isDiskFull } = charger.world.server;
  if (!outlet.mayBeForgotten || !isUp || isDiskFull || !charger.isReachable()) return;
  const path = `/api/owner/stations/${charger.id}`;
  const { items } = await request(operator, "GET", `${path}/alerts?open=true`);
  if (items.some((alert) => alert.code === "outOfService" && alert.connectorId === connectorId))
    await request(operator, "POST", `${path}/commands/set-availability`, { connectorId, available: true });
}

function* wait(minutes) {
  for (let minute = 0; minute < minutes; minute++) yield;
}

function arrive(outlet) {
  const { charger } = outlet;
  const { random } = charger;
  const driver = chooseDriver(outlet);
  const wish = random.pick(WAYS);
  const wanted = { card: driver.cards, vehicle: [driver.car] }[wish];
  const key = wanted?.find(isAtHand);
  const way = wanted && !key ? "prepayment" : wish;
  const wantedMinutes = random.chance(0.15) ? random.between(20, 40) : random.between(2, 12);
  const visit = new Visit(outlet, { driver, way, wantedMinutes, powerW: random.pick([6000, 10_800, 21_600]) });
  if (key) key.visit = visit;
  visit.token = key?.token;
  outlet.expected = visit;
  return visit;
}

/** A card or a car is used at one place at a time. */
function isAtHand({ visit }) {
  return !visit || visit.leftAtMs !== undefined;
}

/** Bills are matched to visits by driver and station, so most drivers come to a station once. Some come straight back. */
function chooseDriver(outlet) {
  const { world, random, customers } = outlet.charger;
  if (outlet.expected?.driver && random.chance(0.06)) return outlet.expected.driver;
  const fresh = world.drivers.filter((driver) => !customers.has(driver));
  const driver = random.pick(fresh.length > 0 ? fresh : world.drivers);
  customers.add(driver);
  return driver;
}

async function* stay(visit, isPluggedIn = false) {
  const { outlet, way } = visit;
  const { world, random } = outlet.charger;
  const plugsFirst = isPluggedIn || way === "vehicle" || way === "schedule" || random.chance(0.6);
  if (plugsFirst && !isPluggedIn) plugIn(visit);
  const isPaid = yield* PAY[way](visit);
  if (isPaid) {
    world.sessions++;
    if (plugsFirst || random.chance(0.75)) yield* charge(visit, plugsFirst);
    else yield* stayAway(visit);
  }
  visit.leftAtMs = outlet.nowMs;
  const staysOpen = outlet.transaction?.isStopped && outlet.charger.version !== "1.6";
  const isOver = outlet.transaction ? staysOpen : outlet.hasFinished && outlet.isFree();
  if (isOver && outlet.visit === visit && way === "prepayment" && random.chance(0.2))
    yield* stay(payAgain(visit), true);
  else if (outlet.visit) leave(outlet.visit);
}

/** Someone pays for more for the same car, which stays plugged in. */
function payAgain({ outlet, powerW }) {
  const wantedMinutes = outlet.charger.random.between(2, 12);
  const visit = new Visit(outlet, { driver: chooseDriver(outlet), way: "prepayment", wantedMinutes, powerW });
  visit.note("wants more for the same car");
  Object.assign(outlet, { visit, expected: visit });
  return visit;
}

function plugIn(visit) {
  visit.note("plugs in");
  visit.outlet.plugIn(visit);
}

function leave(visit) {
  visit.note("unplugs and leaves");
  visit.leftAtMs = visit.outlet.nowMs;
  visit.outlet.unplug();
}

/** A call of the API. Nothing if the server is down or declines. */
async function ask(visit, what, send) {
  const { world } = visit.outlet.charger;
  if (!world.server.isUp) return undefined;
  world.server.noteActivity();
  try {
    const reply = await send(world.server);
    visit.note(what);
    return reply;
  } catch (error) {
    if (!error.status) throw error;
    visit.note(`${what}, in vain: ${error.status} ${error.code}`);
    if (error.status === 500 && !world.server.isDiskFull) world.violate("serverError", visit, error.message);
    return undefined;
  }
}

const command = ({ operator }, { charger, id }, name) =>
  request(operator, "POST", `/api/owner/stations/${charger.id}/commands/${name}`, { connectorId: id });

const PAY = {
  async *prepayment(visit) {
    const { outlet, driver } = visit;
    const prepayment = chg(outlet.charger.random.pick([2, 5, 40, 100]));
    const order = { stationId: outlet.charger.id, connectorId: outlet.id, prepayment };
    visit.session = await ask(visit, `prepays ${formatEther(prepayment)}`, ({ operator: { url } }) =>
      startSession({ url }, driver.account, order),
    );
    if (!visit.session) return false;
    visit.agree(prepayment);
    yield;
    return true;
  },

  card: payByToken,
  vehicle: payByToken,

  async *schedule(visit) {
    const { outlet } = visit;
    const limit = chg(outlet.charger.random.pick([2, 5, 10]));
    if (!(await addSchedule(visit, 1, limit, null))) return false;
    visit.agree(limit);
    yield;
    return true;
  },

  async *gift(visit) {
    const reply = await ask(visit, "is given a free charge", (server) => command(server, visit.outlet, "start"));
    yield;
    return reply !== undefined;
  },
};

async function* payByToken(visit) {
  const isAccepted = await present(visit);
  yield;
  return isAccepted;
}

function addSchedule(visit, inMinutes, spendingLimit, vehicleId) {
  const { outlet, driver } = visit;
  const start = new Date(outlet.nowMs + inMinutes * MINUTE_MS).toISOString();
  const body = { kind: "start", start, stationId: outlet.charger.id, connectorId: outlet.id, spendingLimit, vehicleId };
  return ask(visit, `schedules a start in ${inMinutes} min for ${formatEther(spendingLimit)} at most`, () =>
    request(driver.client, "POST", "/api/customer/schedules", body),
  );
}

async function present(visit) {
  const { outlet, driver, token } = visit;
  const { charger } = outlet;
  const { world, random } = charger;
  const isOnline = charger.isOnline();
  const isAccepted = isOnline ? await charger.authorize(token) : random.chance(0.6);
  visit.note(`shows a ${visit.way}, which is ${isAccepted ? "accepted" : "refused"}${isOnline ? "" : " offline"}`);
  if (!isAccepted || !outlet.isFree()) return false;
  // A card that has a session at the station is accepted so that it can end that one.
  const isFirstHere = () =>
    !world.visits.some((each) => each !== visit && each.driver === driver && each.outlet.charger === charger);
  if (isOnline && world.isOutOfGas && isFirstHere())
    world.violate("acceptedWithoutGas", visit, "The oracle could not settle it.");
  visit.agree(driver.sessionCap);
  visit.isTapUnknown = !isOnline;
  if (isOnline && world.strikes("offline", random, 0.05)) await world.dropLine(charger, random.between(3, 15));
  outlet.allow(token);
  return true;
}

async function* charge(visit, isPluggedIn) {
  const { outlet } = visit;
  const { world, random } = outlet.charger;
  if (!isPluggedIn) {
    yield* wait(random.between(0, 2));
    plugIn(visit);
  }
  const isRunning = () => outlet.transaction?.token !== undefined && !outlet.transaction.isStopped;
  yield* awaitStart(
    visit,
    () => (outlet.transaction?.token && outlet.transaction.visit === visit) || visit.got.chargingMinutes > 0,
  );
  const absent = world.strikes("absentVehicle", random, 0.04) ? await scheduleAbsentVehicle(visit) : undefined;

  const ending = random.pick(["unplug", "unplug", "driver", "driver", "owner"]);
  const minutes = Math.max(1, visit.wantedMinutes + random.between(-3, 8));
  for (let minute = 0; minute < minutes && (isRunning() || random.chance(0.85)); minute++) {
    yield;
    if (random.chance(0.01) && isRunning() && outlet.charger.hasPower) await showStrangersCard(outlet);
  }
  if (isRunning() && (ending !== "unplug" || absent)) {
    await (ending === "owner" ? stopAsOwner(visit) : stopAsDriver(visit));
    yield* wait(random.between(1, 8));
  }
  while (absent && outlet.nowMs <= absent.leftAtMs) yield;
}

/** The minutes in which the server cannot act do not count, since it may still start the charge afterwards. */
function* awaitStart({ outlet }, hasStarted) {
  const { world } = outlet.charger;
  // A transaction that has been stopped ends only when the car leaves.
  const mayStart = () => !outlet.isFree() && !outlet.transaction?.isStopped;
  for (let minutes = 0; !hasStarted() && (minutes < PATIENCE_MINUTES || mayStart()); ) {
    minutes = world.isHealthy() ? minutes + 1 : 0;
    yield;
  }
}

/** The driver never plugs in. If they call their order off, a stranger may do so while the charger still has its token. */
async function* stayAway(visit) {
  const { outlet } = visit;
  const { random } = outlet.charger;
  if (!visit.session || !(await stopAsDriver(visit))) return yield* awaitStart(visit, () => false);
  yield* wait(random.between(1, 2));
  plugIn(new Visit(outlet, { way: "nothing", powerW: 10_800, wantedMinutes: 30 }));
  yield* wait(random.between(3, 12));
}

async function stopAsDriver(visit) {
  const { outlet, session } = visit;
  if (!session) {
    visit.note("ends the charge at the charger");
    return outlet.charger.hasPower && outlet.stop("Local");
  }
  const reply = await ask(visit, "asks for the stop", ({ operator: { url } }) =>
    request({ url, token: session.token }, "POST", `/api/customer/sessions/${session.id}/stop`),
  );
  if (reply) visit.stoppedBy = "driver";
  return reply;
}

async function stopAsOwner(visit) {
  const { outlet } = visit;
  const { charger } = outlet;
  if (!charger.isReachable() || visit.heardAtMs === undefined || charger.hasBacklog()) return;
  const reply = await ask(visit, "is stopped by the owner", (server) => command(server, outlet, "stop"));
  if (reply) visit.stoppedBy = "owner";
  else charger.world.violate("stopMissed", visit, "The owner's stop did not find the charge.");
}

/** It changes nothing at the charger, which in OCPP 2.x reports it within the transaction. */
async function showStrangersCard(outlet) {
  const { charger, transaction } = outlet;
  const token = "DEADBEEF";
  if (charger.dialect.token) charger.queue(charger.dialect.token(outlet, transaction, { token }), { transaction });
  else if (charger.isOnline()) await charger.authorize(token);
}

/**
 * Another driver's schedule falls due at this connector, while this car still stands there and their own does not.
 * The server can know that, since it has seen this car's session begin.
 */
async function scheduleAbsentVehicle(visit) {
  const { outlet } = visit;
  if (visit.heardAtMs === undefined || !outlet.transaction?.token || outlet.charger.hasBacklog()) return undefined;
  const { customers, world } = outlet.charger;
  const driver = world.drivers.find(
    (each) => each.car.visit?.heardAtMs && !each.car.visit.leftAtMs && !customers.has(each),
  );
  if (!driver) return undefined;
  customers.add(driver);
  const absent = new Visit(outlet, { driver, way: "schedule for a car that is elsewhere" });
  const minutes = visit.wantedMinutes + 10;
  visit.wantedMinutes += 3;
  absent.leftAtMs = outlet.nowMs + (minutes + 4) * MINUTE_MS;
  absent.limit = chg(5);
  await addSchedule(absent, minutes, absent.limit, driver.car.id);
  return absent;
}
