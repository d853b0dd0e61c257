import { MINUTE_MS } from "../../../backend/domain/time/units.ts";
import { truePrice } from "../judge/true-price.ts";

/** One person's stay at a connector, and the truth about it. */
export class Visit {
  got = { energyWh: 0, chargingMinutes: 0, idleMinutes: 0 };
  /** Each piece of evidence of that which the server lacks. */
  lost = [];
  /** When the server first and last stored a message of its transaction. */
  heardAtMs;
  lastHeardAtMs = 0;
  /** The minutes in which it drew energy that nobody pays for, though the server could have stopped it. */
  unpaidMinutes = 0;
  /** The same, after a person had asked for its stop. */
  unwantedMinutes = 0;
  /** The server has no record of when its card was shown. */
  isTapUnknown = false;
  /** Its start has no time and waited in a queue, so its bill can only count from when the server hears of it. */
  isMeteredFromReceipt = false;
  /** "driver" or "owner", once the server has agreed to stop it. */
  stoppedBy;
  /** The server has begun to force its stop, and so owes it a free wait. */
  isForced = false;
  /** The worth of what it got before that. It is held, and does not use up the limit. */
  unproven = 0n;
  /** The most that its driver has agreed to pay. */
  limit = 0n;

  constructor(outlet, { driver, way, powerW = 0, wantedMinutes = 0 }) {
    Object.assign(this, { outlet, driver, way, powerW, wantedMinutes });
    this.arrivedAtMs = outlet.nowMs;
    this.tariff = outlet.charger.tariff;
    outlet.charger.world.visits.push(this);
  }

  note(text) {
    this.outlet.note(`${this.driver?.name ?? "a stranger"} ${text}`);
  }

  /** The driver accepts the price that the station shows now. */
  agree(limit) {
    this.limit = limit;
    this.tariff = this.outlet.charger.tariff;
  }

  price(tariff = this.tariff) {
    return truePrice(tariff, this.got);
  }

  /** With no record of its tap, a card may pay any lower price from 15 minutes before then until the server heard. */
  leastPrice() {
    const { isTapUnknown, arrivedAtMs, heardAtMs = Infinity, outlet } = this;
    return outlet.charger.tariffHistory
      .filter(({ fromMs, toMs }) => isTapUnknown && toMs >= arrivedAtMs - 15 * MINUTE_MS && fromMs <= heardAtMs)
      .map(({ tariff }) => this.price(tariff))
      .reduce((least, price) => (price < least ? price : least), this.price());
  }

  isFull() {
    return this.got.chargingMinutes >= this.wantedMinutes;
  }

  charge(energyWh, isReachable) {
    const isUnpaid = this.way !== "gift" && (this.isRefused || this.leastPrice() - this.unproven >= this.limit);
    if (isReachable && isUnpaid) this.unpaidMinutes++;
    if (isReachable && this.stoppedBy) this.unwantedMinutes++;
    if (this.stoppedBy && this.got.chargingMinutes === 0)
      this.lose("nothing showed whose car began after the call-off");
    this.got.energyWh += energyWh;
    this.got.chargingMinutes++;
  }

  /** A minute in which the pause is the car's own. */
  idle() {
    if (this.got.chargingMinutes > 0 && this.stoppedBy !== "owner" && !this.isForced) this.got.idleMinutes++;
  }

  hear() {
    const { tariff } = this.outlet.charger;
    if (this.heardAtMs === undefined && this.isTapUnknown && tariff !== this.tariff)
      this.lose("only the charger knows at which price the card was shown");
    if (this.heardAtMs === undefined && this.isMeteredFromReceipt) this.unproven = this.leastPrice();
    this.heardAtMs ??= this.outlet.nowMs;
    this.lastHeardAtMs = this.outlet.nowMs;
  }

  /** Whether it got energy of which no reading and no status reached the server. */
  leftNoTrace() {
    const isUnstated = this.hasHiddenEnergy && this.lost.some((what) => what.includes("status"));
    return this.got.energyWh > 0 && (this.heardAtMs === undefined || isUnstated);
  }

  lose(what) {
    this.lost.push(what);
  }

  /** The server has refused the start of its transaction. */
  refuse() {
    this.isRefused = true;
  }
}
