import type { Clock } from "../../domain/time/clock.ts";
import { type Car, Charge, checkVehicle, type Flow, type Reading, type Vehicle } from "./charge.ts";
import type { Dialect, StopCause, Transaction } from "./dialect.ts";
import type { Limiter } from "./limiter.ts";
import { inBackground, type Link } from "./link.ts";
import type { Memory } from "./memory.ts";
import type { Quirk } from "./quirks.ts";
import type { SigningMeter } from "./signing-meter.ts";

const DEFAULT_CAR: Car = { powerW: 150_000, batteryWh: 60_000, stateOfChargePercent: 20 };

interface Reservation {
  id: number;
  token: string;
  untilMs: number;
}

/** What a charger's outlets share. */
export interface Station {
  /** By key in OCPP 1.6, and by `Component.Variable` in 2.x. */
  settings: Map<string, string>;
  link: Link;
  limiter: Limiter;
  dialect: Dialect;
  clock: Clock;
  ratedPowerW: number;
  quirks: readonly Quirk[];
  memory?: Memory;
  meter?: SigningMeter;
}

/**
 * One connector and its meter. Each method changes the state and queues its messages at once, so that
 * overlapping calls stay in order, and resolves when they are acknowledged.
 */
export class Outlet {
  readonly connectorId: number;
  readonly #station: Station;
  #registerWh: number;
  #nextVehicle: Vehicle | undefined;
  #running: { transaction: Transaction; charge: Charge; flow: Flow; accepted: Promise<void> } | undefined;
  #nextStart: PromiseWithResolvers<void> | undefined;
  #nextIdle: PromiseWithResolvers<void> | undefined;
  #isOperative = true;
  /** The vehicle whose charge is over is still plugged in. */
  #isFinishing = false;
  #reservation: Reservation | undefined;

  constructor(connectorId: number, registerWh: number, station: Station) {
    this.connectorId = connectorId;
    this.#registerWh = registerWh;
    this.#station = station;
  }

  get transaction(): Transaction | undefined {
    return this.#running?.transaction;
  }

  get isOperative(): boolean {
    return this.#isOperative;
  }

  get hasCable(): boolean {
    return this.#nextVehicle !== undefined || this.#isFinishing;
  }

  get reservation(): Reservation | undefined {
    return this.#reservation;
  }

  canStartWith(token: string): boolean {
    const fitsReservation = (this.#reservation?.token ?? token).toUpperCase() === token.toUpperCase();
    return !this.#running && this.#isOperative && fitsReservation;
  }

  /** A running charge goes on to its end. */
  setOperative(isOperative: boolean): Promise<void> {
    this.#isOperative = isOperative;
    return this.reportStatus();
  }

  reserve(reservation: Reservation | undefined): Promise<void> {
    this.#reservation = reservation;
    return this.reportStatus();
  }

  async whenIdle(): Promise<void> {
    if (!this.#running) return;
    this.#nextIdle ??= Promise.withResolvers();
    await this.#nextIdle.promise;
  }

  async reportStatus(atMs?: number): Promise<void> {
    if (!this.#station.quirks.includes("statusOnlyWhenAsked")) await this.sendStatus(atMs);
  }

  /** Whatever its quirks. */
  async sendStatus(atMs = this.#station.clock.nowMs()): Promise<void> {
    const { link, dialect } = this.#station;
    const unused = this.#isFinishing ? "finishing" : "empty";
    const free = this.#nextVehicle ? "pluggedIn" : unused;
    const inService = this.#reservation ? "reserved" : free;
    const resting = this.#isOperative ? inService : "unavailable";
    await link.send(dialect.status(this.connectorId, this.#running?.flow ?? resting, atMs));
  }

  /** Restores the meter's register, and closes a charge that a power cut ended, at its last reading. */
  async recover(): Promise<void> {
    const saved = this.#station.memory?.read(this.connectorId);
    if (!saved) return;
    this.#registerWh = saved.reading.registerWh;
    if (saved.transaction?.id)
      await this.#stop({ ...saved.transaction, onLimit: () => {} }, saved.reading, "powerLoss");
  }

  async plugIn(vehicle: Vehicle): Promise<void> {
    checkVehicle(vehicle);
    this.#nextVehicle = vehicle;
    if (!this.#running) await this.reportStatus();
  }

  unplug(): Promise<void> {
    this.#nextVehicle = undefined;
    this.#isFinishing = false;
    return this.#running ? this.advance("unplugged") : this.reportStatus();
  }

  /** Ends its charge with no word of it. The cable stays in. */
  forgetCharge(): void {
    if (!this.#running) return;
    this.#registerWh = this.#running.charge.advanceTo(this.#station.clock.nowMs()).reading.registerWh;
    this.#nextVehicle = DEFAULT_CAR;
    this.#release();
  }

  /** Rejects when the central system refuses the start. */
  start(token: string, remote?: Transaction["remote"], isContract?: boolean): Promise<void> {
    const { clock, ratedPowerW, limiter } = this.#station;
    const nowMs = clock.nowMs();
    inBackground(limiter.catchUp(nowMs));
    const charge = new Charge(this.#nextVehicle ?? DEFAULT_CAR, ratedPowerW, nowMs, this.#registerWh);
    const onLimit = charge.limit.bind(charge);
    const transaction = {
      connectorId: this.connectorId,
      token,
      remote,
      isContract,
      opening: charge.opening,
      sentEvents: 0,
      onLimit,
    };
    const { promise: accepted, resolve } = Promise.withResolvers<void>();
    this.#nextVehicle = undefined;
    this.#isFinishing = false;
    this.#reservation = undefined;
    this.#running = { transaction, charge, flow: "charging", accepted };
    resolve(this.#sendStart(transaction, charge));
    limiter.add(this.connectorId, { charge, report: (atMs) => this.#report(atMs, "change") });
    inBackground(limiter.share(nowMs));
    this.#nextStart?.resolve(accepted);
    this.#nextStart = undefined;
    return accepted;
  }

  whenCharging(): Promise<void> {
    if (this.#running) return this.#running.accepted;
    this.#nextStart ??= Promise.withResolvers();
    return this.#nextStart.promise;
  }

  /** Brings the charge up to now: it sends a sample, or stops when it is over or is given a stop cause. */
  async advance(cause: StopCause | "sample" | "asked" = "sample"): Promise<void> {
    const { clock, limiter } = this.#station;
    const nowMs = clock.nowMs();
    if (this.#reservation && this.#reservation.untilMs <= nowMs) return this.reserve(undefined);
    if (!this.#running) return;
    await Promise.all([limiter.catchUp(nowMs), this.#report(nowMs, cause), limiter.share(nowMs)]);
  }

  /** Rejects the wait for a start, which can no longer come. */
  close(): void {
    this.#nextStart?.reject(new Error("the virtual charger was closed"));
    this.#nextStart = undefined;
  }

  async #report(atMs: number, trigger: StopCause | "sample" | "asked" | "change"): Promise<void> {
    const running = this.#running;
    if (!running) return;
    const { link, dialect, settings, quirks } = this.#station;
    const { transaction, charge } = running;
    const { reading, ended } = charge.advanceTo(atMs);
    this.#registerWh = reading.registerWh;
    const cause = ended ?? trigger;
    if (cause === "sample" || cause === "asked" || cause === "change") {
      const isSampling = settings.get(dialect.sampleIntervalKey) !== "0" && !quirks.includes("readingsOnlyWhenAsked");
      if (cause === "sample" && !isSampling) return this.#remember(reading, transaction);
      const newFlow = charge.flow === running.flow ? undefined : charge.flow;
      running.flow = charge.flow;
      const messages =
        cause === "change" ? dialect.change(transaction, reading, newFlow) : [dialect.sample(transaction, reading)];
      const sent = messages.map((message) => link.send(message));
      this.#remember(reading, transaction);
      await Promise.all(sent);
      return;
    }
    this.#isFinishing = cause === "remote" && quirks.includes("staysFinishing");
    this.#release();
    await Promise.all([this.#stop(transaction, reading, cause), this.reportStatus()]);
  }

  #release(): void {
    this.#running = undefined;
    this.#station.limiter.remove(this.connectorId);
    this.#nextIdle?.resolve();
    this.#nextIdle = undefined;
  }

  #remember(reading: Reading, transaction?: Transaction): void {
    this.#station.memory?.write(this.connectorId, { reading, transaction });
  }

  async #stop(transaction: Transaction, reading: Reading, cause: StopCause): Promise<void> {
    const { link, dialect, meter } = this.#station;
    const signedRecord = meter?.sign(transaction, transaction.opening, reading);
    const sent = link.send(dialect.stop(transaction, reading, cause, signedRecord));
    this.#remember(reading, transaction);
    if ((await sent) && !this.#running) this.#remember(reading);
  }

  async #sendStart(transaction: Transaction, charge: Charge): Promise<void> {
    const { link, dialect } = this.#station;
    const started = link.send(dialect.start(transaction, charge.opening)).finally(() => {
      // Only now does it have an id in every version.
      if (this.transaction === transaction && this.#registerWh === charge.opening.registerWh) {
        this.#remember(charge.opening, transaction);
      }
    });
    const [answer] = await Promise.allSettled([started, this.reportStatus(charge.opening.atMs)]);
    if (answer.status === "fulfilled" && !answer.value) throw new Error("the virtual charger was closed");
    if (answer.status === "fulfilled" && answer.value && dialect.isAccepted(answer.value)) return;
    if (this.transaction === transaction) await this.advance("refused");
    throw new Error(`the central system refused the start on connector ${this.connectorId}`);
  }
}
