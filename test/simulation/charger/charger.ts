import { MINUTE_MS } from "../../../backend/domain/time/units.ts";
import { seededRandom } from "../../faults/random.ts";
import { answerCall } from "./answers.ts";
import { openLine } from "./line.ts";
import { ocpp2 } from "./ocpp2.ts";
import { ocpp16 } from "./ocpp16.ts";
import { Outlet } from "./outlet.ts";
import { Profiles } from "./profiles.ts";
import { drawQuirks } from "./quirks.ts";
import { reportStatus } from "./reports.ts";

/** The stations' zone, which has no summer time. */
export const ZONE = { name: "Asia/Tokyo", aheadMs: 9 * 3_600_000 };
const ODD_FIELDS = { vendorExtra: { mode: "eco" }, reservationId: null };
/** One by a reset, and two by its settings. */
const MAX_RESTARTS = 3;

/** A charger's connection, its queue of messages and its power supply. */
export class Charger {
  password = "a-simulated-password";
  profiles = new Profiles();
  hasPower = true;
  /** It restarts at its next tick. */
  mustRestart = false;
  /** The ends of the faults that it suffers. */
  until = { powerMs: 0, lineMs: 0, delayMs: 0 };
  story = [];
  /** `{ tariff, fromMs, toMs }`, the oldest first. */
  tariffHistory = [];
  /** The drivers who have come to it. */
  customers = new Set();
  #line;
  #mustBoot = true;
  #messages = [];
  #sending;
  /** The server has answered with an error, so the queue waits for the next minute. */
  #isStalled = false;
  #transactions = 0;
  #restartsInARow = 0;

  constructor(world, id, version) {
    this.world = world;
    this.id = id;
    this.version = version;
    this.random = seededRandom(world.seed, id);
    this.dialect = version === "1.6" ? ocpp16 : ocpp2;
    this.quirks = drawQuirks(this.random, version);
    this.sampleMinutes = this.random.pick([2, 3, 3, 4]);
    this.outlets = [new Outlet(this, 1), new Outlet(this, 2)];
  }

  note(text, connectorId) {
    this.story.push({ atMs: this.world.nowMs, connectorId, text });
  }

  get tariff() {
    return this.tariffHistory.at(-1).tariff;
  }

  set tariff(tariff) {
    const { nowMs } = this.world;
    if (this.tariffHistory.length > 0) this.tariffHistory.at(-1).toMs = nowMs;
    this.tariffHistory.push({ tariff, fromMs: nowMs, toMs: Infinity });
  }

  stamp(atMs = this.world.nowMs) {
    if (!this.quirks.has("local-time-without-zone")) return new Date(atMs).toISOString();
    return new Date(atMs + ZONE.aheadMs).toISOString().slice(0, 19);
  }

  /** In OCPP 1.6 the server issues it. */
  newTransactionId() {
    return this.version === "1.6" ? undefined : `T${++this.#transactions}`;
  }

  isOnline() {
    return this.#line?.isOpen() ?? false;
  }

  /** Whether what it says reaches the server at once. */
  isReachable() {
    return this.isOnline() && this.world.nowMs >= this.until.delayMs;
  }

  /** For a transaction's message, which is kept until it has been answered. */
  queue(call, { transaction, onReply } = {}) {
    this.#messages.push({ call, transaction, onReply, isKept: true });
    this.#send();
  }

  /** For a message that is lost if it cannot be delivered. */
  tell(call, onLost) {
    if (!this.isOnline() || this.#isStalled) return onLost?.();
    this.#messages.push({ call, onLost });
    this.#send();
  }

  sendRaw(text) {
    if (this.isOnline()) this.#line.sendRaw(text);
  }

  /** Whether the server accepts a card. */
  async authorize(token) {
    const reply = await this.#line.call(...this.dialect.authorize(token));
    return reply !== undefined && this.dialect.verdictOf(reply) === "Accepted";
  }

  owesBoot() {
    return this.#mustBoot;
  }

  isStalled() {
    return this.#isStalled;
  }

  hasBacklog() {
    return this.#messages.some(({ isKept }) => isKept);
  }

  /** Resolves when it has sent all that it can. */
  idle() {
    return this.#sending;
  }

  async tick() {
    const { nowMs, server } = this.world;
    this.#isStalled = false;
    await this.#restartIfDue();
    if (!this.hasPower && nowMs >= this.until.powerMs) this.#powerUp();
    if (!this.hasPower) return;
    for (const outlet of this.outlets) outlet.tick();
    if (!this.isOnline() && server.isUp && nowMs >= this.until.lineMs) await this.#connect();
    this.#send();
  }

  async disconnect() {
    await this.#line?.close();
    this.#dropUnkept();
  }

  async cutPower(untilMs) {
    this.hasPower = false;
    this.until.powerMs = untilMs;
    await this.disconnect();
    const forgets = this.quirks.has("stop-never-arrives");
    const running = this.outlets.map(({ transaction }) => transaction);
    const queued = this.#messages.map(({ transaction }) => transaction);
    for (const transaction of [...running, ...(forgets ? queued : [])]) transaction?.visit?.lose("the power was cut");
    // A paused vehicle is asked for a reading only every ten minutes, and that is then the time between two readings.
    for (const { sampleAtMs, visit } of running.filter(Boolean))
      for (let dueMs = sampleAtMs; dueMs <= this.world.nowMs; dueMs += this.sampleMinutes * MINUTE_MS)
        visit?.lose("no reading had been asked for when the power was cut");
    for (const transaction of new Set(queued))
      if (transaction?.samples < 2 || transaction?.wasAsked || transaction?.visit?.lost.length > 0)
        transaction.visit?.lose("too few readings showed that the power was cut only later");
    for (const outlet of this.outlets) outlet.permit = undefined;
    if (!forgets) return;
    this.#messages = [];
    for (const outlet of this.outlets) {
      outlet.forget();
      outlet.hasFinished = !this.quirks.has("reboot-into-preparing");
    }
    if (this.quirks.has("id-reused-after-power-cut")) this.#transactions = 0;
  }

  reportStatuses() {
    for (const outlet of this.outlets) reportStatus(outlet, undefined, true);
  }

  async #restartIfDue() {
    this.#restartsInARow = this.mustRestart ? this.#restartsInARow + 1 : 0;
    if (!this.mustRestart) return;
    this.mustRestart = false;
    if (this.#restartsInARow === MAX_RESTARTS + 1 && this.world.isHealthy())
      this.world.violate("restartLoop", [], `${this.id} was made to restart again and again.`);
    this.note("it restarts");
    if (this.hasPower) await this.cutPower(this.world.nowMs);
  }

  #powerUp() {
    this.note("the power returns");
    this.hasPower = true;
    this.#mustBoot = true;
    for (const outlet of this.outlets) {
      const resumes = outlet.visit && this.quirks.has("resumes-after-power-cut");
      if (outlet.transaction && !resumes) outlet.end("PowerLoss");
    }
  }

  async #connect() {
    const { world, id, password, version, quirks } = this;
    const answer = (action, payload) => answerCall(this, action, payload);
    const url = world.server.ocppUrl(id);
    this.#line = await openLine({ url, id, password, version, answer, onFrame: world.server.noteActivity });
    const isBoot = this.#mustBoot;
    if (world.minute > 0) this.note(isBoot ? "it boots" : "it reconnects");
    const queued = this.#messages.splice(0);
    const onReply = () => {
      this.#mustBoot = false;
    };
    this.#messages.push({ call: isBoot ? this.dialect.boot() : ["Heartbeat", {}], onReply, isGreeting: true });
    if (quirks.has("queue-before-statuses")) this.#messages.push(...queued.splice(0));
    const isSilent = isBoot && world.minute > 0 && quirks.has("silent-after-boot");
    if (!isSilent && !quirks.has("status-only-when-asked")) this.reportStatuses();
    if (quirks.has("status-only-when-asked") && version === "1.6")
      for (const { transaction } of this.outlets) transaction?.visit?.lose("it gave no status on its return");
    if (quirks.has("warning-on-connector-zero")) this.tell(this.dialect.warning(this));
    this.#messages.push(...queued);
  }

  #dropUnkept() {
    for (const { isKept, onLost } of this.#messages) if (!isKept) onLost?.();
    this.#messages = this.#messages.filter(({ isKept }) => isKept);
  }

  #send() {
    if (this.#messages.length === 0 || !this.isOnline()) return;
    this.world.server.noteActivity();
    // It begins after the caller's turn, so that a command's answer leaves before what the command caused.
    this.#sending ??= Promise.resolve().then(() => this.#drain());
  }

  async #drain() {
    while (this.#messages.length > 0 && this.isOnline() && !this.#isStalled) {
      const [message] = this.#messages;
      if (!this.isReachable() && !message.isGreeting) break;
      const [action, content] = message.call;
      const payload = typeof content === "function" ? content() : content;
      const extra = this.quirks.has("extra-null-and-invented-fields") ? ODD_FIELDS : {};
      if (message.transaction) message.transaction.isAnnounced = true;
      const reply = await this.#line.call(action, { ...payload, ...extra });
      if (!reply) {
        this.#isStalled = true;
        // A charger does nothing else until its boot has been accepted.
        if (this.#mustBoot) await this.#line.close();
        this.#dropUnkept();
        break;
      }
      this.#messages = this.#messages.filter((each) => each !== message);
      message.transaction?.visit?.hear();
      message.onReply?.(reply);
    }
    this.#sending = undefined;
  }
}
