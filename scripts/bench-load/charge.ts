import { randomUUID } from "node:crypto";
import { type Charger, frame, requireAccepted } from "./charger.ts";
import type { Moment } from "./dialects.ts";

/** A car that draws about 11 kW, never quite evenly. */
export class Charge {
  readonly charger: Charger;
  /** The charger's own record of the transaction, to compare with the server's. */
  record = { stationId: "", transactionId: "", energyWh: 0, lastAtMs: 0, silentMs: 0, isOver: false };
  readonly #token: string;
  readonly #openingWh: number;
  /** An OCPP 1.6 server replaces it. */
  #transactionId: string = randomUUID();
  #sequenceNumber = 0;
  #powerW = 11_000;
  #atMs: number;
  #isOver = false;

  constructor(charger: Charger, token: string, atMs: number) {
    this.charger = charger;
    this.#token = token;
    this.#openingWh = charger.registerWh;
    this.#atMs = atMs;
  }

  get isOver(): boolean {
    return this.#isOver;
  }

  async start(): Promise<void> {
    const answer = await this.charger.report(frame(...this.charger.dialect.start(this.#next())));
    requireAccepted(this.charger, answer);
    this.#transactionId = String(answer.transactionId ?? this.#transactionId);
    this.record.transactionId = this.#transactionId;
  }

  /** The frame of a reading taken then. */
  read(atMs: number): string {
    this.#powerW = 11_000 + Math.round(400 * Math.sin(this.charger.registerWh));
    this.charger.registerWh += Math.floor((this.#powerW * (atMs - this.#atMs)) / 3_600_000);
    this.#atMs = atMs;
    return frame(...this.charger.dialect.reading(this.#next()));
  }

  /** The server may leave free the time in which it could not hear the charger. */
  noteReconnection(atMs: number): void {
    this.record.silentMs += atMs - this.#atMs;
  }

  async stop(): Promise<void> {
    this.#isOver = true;
    await this.charger.report(frame(...this.charger.dialect.stop(this.#next())));
  }

  #next(): Moment {
    const { id: stationId, registerWh } = this.charger;
    const energyWh = registerWh - this.#openingWh;
    const transactionId = this.#transactionId;
    this.record = { ...this.record, stationId, transactionId, energyWh, lastAtMs: this.#atMs, isOver: this.#isOver };
    return {
      transactionId,
      token: this.#token,
      sequenceNumber: this.#sequenceNumber++,
      atMs: this.#atMs,
      registerWh,
      powerW: this.#powerW,
      percent: Math.min(100, 10 + Math.floor(energyWh / 800)),
    };
  }
}
