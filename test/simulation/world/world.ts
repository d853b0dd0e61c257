import { MINUTE_MS } from "../../../backend/domain/time/units.ts";

/** A fixed time, so that no run depends on the day on which it is made. */
const BEGINS_AT_MS = Date.UTC(2031, 2, 3, 22);

/** The state that the people, the chargers and the faults share. */
export class World {
  nowMs = BEGINS_AT_MS;
  /** How far the server's clock is from the true time. */
  clockErrorMs = 0;
  isOutOfGas = false;
  /** A backup is about to be restored. A password that is set now would be lost, and its charger locked out. */
  hasBackup = false;
  /** Each is a list of one tariff at several levels of price. */
  tariffs = [];
  chargers = [];
  drivers = [];
  visits = [];
  /** The visits whose payment was accepted. */
  sessions = 0;
  /** By kind, how many have struck. */
  faults = {};
  /** What the database showed before each restore, and at the end. */
  records = [];
  violations = [];
  story = [];

  constructor({ seed, sessions, without }) {
    this.seed = seed;
    this.wantedSessions = sessions;
    this.without = without;
  }

  get minute() {
    return this.minuteOf(this.nowMs);
  }

  minuteOf(atMs) {
    return Math.round((atMs - BEGINS_AT_MS) / MINUTE_MS);
  }

  wantsSessions() {
    return this.sessions < this.wantedSessions;
  }

  isHealthy() {
    return this.server.isUp && !this.server.isDiskFull && !this.isOutOfGas && this.clockErrorMs === 0;
  }

  count(kind) {
    this.faults[kind] = (this.faults[kind] ?? 0) + 1;
  }

  /** Decides whether a fault strikes now, and counts it. */
  strikes(kind, random, chance) {
    const isStruck = random.chance(chance) && !this.without.includes(kind);
    if (isStruck) this.count(kind);
    return isStruck;
  }

  async dropLine(charger, minutes) {
    charger.note(`the line drops for ${minutes} min`);
    charger.until.lineMs = this.nowMs + minutes * MINUTE_MS;
    await charger.disconnect();
  }

  note(text) {
    this.story.push({ atMs: this.nowMs, text });
  }

  /** `visits` are those of one driver at one station, if it is about any. */
  violate(rule, visits, detail) {
    this.violations.push({ rule, visits: [visits ?? []].flat(), detail });
  }
}
