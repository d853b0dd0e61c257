import { MINUTE_MS } from "../../../backend/domain/time/units.ts";
import { disobeysStops } from "./quirks.ts";
import { reportEnd, reportSample, reportStart, reportState } from "./reports.ts";

/** 6 A on three phases. A car pauses below it. */
const LEAST_POWER_W = 4140;
/** How long a token waits for a cable. */
const CABLE_TIMEOUT_MS = 4 * MINUTE_MS;

/** One connector: its cable, its meter and its transaction. It tells each visit what it really got. */
export class Outlet {
  /** The visit whose car is plugged in. */
  visit;
  /** `{ token, remoteStartId, untilMs }`, while it waits for a cable. */
  permit;
  transaction;
  hasFinished = false;
  /** Out of service, from the end of its transaction. */
  isClosed = false;
  /** A restore, or a restart after a full disk, may have lost the server's record of closing it. */
  mayBeForgotten = false;
  /** What it last told the server. */
  told = {};

  constructor(charger, id) {
    this.charger = charger;
    this.id = id;
    this.registerWh = charger.random.between(300_000, 9_000_000);
  }

  get nowMs() {
    return this.charger.world.nowMs;
  }

  note(text) {
    this.charger.note(text, this.id);
  }

  limitW() {
    return this.charger.profiles.limitW(this.id, this.nowMs);
  }

  isHeldBack() {
    return this.nowMs < this.transaction.waitsUntilMs || this.limitW() < LEAST_POWER_W;
  }

  state() {
    const { visit, transaction } = this;
    if (this.isClosed && !transaction) return "closed";
    if (!visit) return transaction || this.permit ? "noCable" : "Available";
    if (!transaction?.token) return this.hasFinished ? "stopped" : "plugged";
    if (transaction.isStopped) return "stopped";
    if (this.nowMs < transaction.waitsUntilMs || this.limitW() === 0) return "SuspendedEVSE";
    return visit.isFull() || this.limitW() < LEAST_POWER_W ? "SuspendedEV" : "Charging";
  }

  statedState() {
    const state = this.state();
    return state === "Charging" && this.charger.quirks.has("suspended-while-charging") ? "SuspendedEVSE" : state;
  }

  powerW() {
    return this.state() === "Charging" ? Math.min(this.visit.powerW, this.limitW()) : 0;
  }

  /** Lets the coming minute happen. Nothing changes within it. */
  passMinute() {
    const { visit, transaction, charger } = this;
    if (!visit || !transaction?.token || !charger.hasPower) return;
    const energyWh = Math.floor(this.powerW() / 60);
    this.registerWh += energyWh;
    if (energyWh > 0 !== transaction.isFlowing && charger.quirks.has("suspended-while-charging"))
      visit.lose("no status showed when energy flowed");
    transaction.isFlowing = energyWh > 0;
    // A transaction whose start waits behind a refused message is one that the server cannot name in a stop.
    if (energyWh > 0) visit.charge(energyWh, charger.isReachable() && transaction.isAnnounced && this.#canBeStopped());
    // Until the next payer has taken it over, the time is the last one's.
    else if (!this.isHeldBack()) (transaction.isStopped ? transaction.visit : visit).idle();
  }

  /** If only a reset would do it, that must wait for the neighbour, and for a server that can store messages. */
  #canBeStopped() {
    const { quirks, outlets, world } = this.charger;
    if (!disobeysStops(this.charger) || !quirks.has("no-zero-limit") || quirks.has("stops-when-unavailable"))
      return true;
    const { transaction, permit, visit } = outlets.find((each) => each !== this);
    return !transaction && !permit && !visit && !world.server.isDiskFull;
  }

  /** Does what has fallen due. */
  tick() {
    if (this.transaction?.mustStop && !this.transaction.isStopped) this.stop("Remote");
    if (this.permit && this.nowMs >= this.permit.untilMs) {
      this.permit = undefined;
      if (this.transaction) this.end("Timeout");
    }
    this.update();
    const { transaction, charger } = this;
    const isUnheard = !charger.isReachable() || charger.world.server.isDiskFull;
    if (transaction?.wasAsked && charger.version === "1.6" && isUnheard) {
      transaction.wasAsked = false;
      transaction.visit?.lose("the readings that were asked for had a gap");
    }
    const isDue = this.transaction && this.nowMs >= this.transaction.sampleAtMs;
    if (isDue && !this.charger.quirks.has("no-samples-unless-asked")) reportSample(this);
    else if (isDue && !this.charger.isReachable()) {
      this.transaction.sampleAtMs = this.nowMs + this.charger.sampleMinutes * MINUTE_MS;
      this.transaction.visit?.lose("nobody could ask for a reading");
    }
  }

  plugIn(visit) {
    this.visit = visit;
    this.hasFinished = false;
    this.update();
  }

  unplug() {
    const { visit } = this;
    this.visit = undefined;
    if (this.transaction && this.charger.hasPower) this.end("EVDisconnected");
    else this.update(visit);
  }

  isFree() {
    return !this.isClosed && !this.permit && (!this.transaction?.token || this.#canBeTakenOver());
  }

  #canBeTakenOver() {
    return this.charger.version !== "1.6" && this.transaction.isStopped && this.transaction.visit !== this.visit;
  }

  allow(token, remoteStartId) {
    const stated = this.charger.quirks.has("tag-in-other-case") ? token.toLowerCase() : token;
    const waitsMs = this.charger.quirks.has("cable-after-charger-gave-up") ? MINUTE_MS : CABLE_TIMEOUT_MS;
    this.permit = { token: stated, remoteStartId, untilMs: this.nowMs + waitsMs };
    this.expected.isAllowed = true;
    this.update();
  }

  /** Ends the flow of energy. */
  stop(reason) {
    this.permit = undefined;
    if (!this.visit || !this.charger.quirks.has("transaction-outlives-stop")) return this.end(reason);
    this.transaction.isStopped = true;
    this.update();
  }

  end(reason) {
    const { transaction } = this;
    this.forget();
    reportEnd(this, transaction, reason);
  }

  forget() {
    this.transaction = undefined;
    this.permit = undefined;
    this.hasFinished = true;
    this.charger.profiles.endTransaction(this.id);
  }

  /** Begins a transaction if one is due, and reports what has changed. */
  update(concerned = this.visit) {
    const { charger, visit, permit } = this;
    if (!charger.hasPower) return;
    const opensForCable = visit && !this.hasFinished && charger.quirks.has("token-in-a-later-event");
    const opensForToken = permit && (visit || charger.quirks.has("authorised-before-cable"));
    const isNew = !this.transaction && !this.isClosed && (opensForCable || opensForToken);
    if (isNew) this.#open();
    const { transaction } = this;
    const isNamed = transaction && permit && (!transaction.token || transaction.isStopped);
    if (isNamed) this.#name(permit);
    if (transaction && visit && !transaction.isStopped) {
      transaction.visit = visit;
      this.permit = undefined;
    }
    if (isNew || isNamed) reportStart(this, isNew);
    reportState(this, concerned);
  }

  #open() {
    const { charger } = this;
    if (charger.quirks.has("meter-restarts-at-zero")) this.registerWh = 0;
    this.transaction = {
      id: charger.newTransactionId(),
      // A token that waits for its cable is that of the person who is on their way to it.
      visit: this.visit ?? this.expected,
      events: 0,
      samples: 0,
      isFlowing: false,
      openingWh: this.registerWh,
      sampleAtMs: this.nowMs + charger.sampleMinutes * MINUTE_MS,
    };
  }

  #name({ token, remoteStartId }) {
    const { quirks, random } = this.charger;
    const waitMinutes = quirks.has("long-wait-before-charging") ? random.between(0, 10) : 0;
    if (this.transaction.isStopped && quirks.has("samples-count-from-zero"))
      this.visit?.lose("the register at the take-over was not that of the stop");
    if (this.transaction.isStopped && this.transaction.overtaken)
      this.transaction.visit?.lose("a reading came after the take-over");
    if (this.transaction.isStopped && !this.transaction.wasReadSinceStop)
      this.visit?.lose("no reading showed the register at the take-over");
    Object.assign(this.transaction, {
      token,
      wasReadSinceStop: false,
      remoteStartId,
      isStopped: false,
      mustStop: false,
      wasToldToStop: false,
      namedAtMs: this.nowMs,
      waitsUntilMs: this.nowMs + waitMinutes * MINUTE_MS,
    });
  }
}
