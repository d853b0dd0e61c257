import { type Charger, frame } from "./charger.ts";

/** A car that draws about 11 kW, never quite evenly. */
export class Charge {
  readonly charger: Charger;
  readonly #openingWh: number;
  #transactionId = 0;
  #energyWh = 0;
  #atMs: number;
  #isOver = false;

  constructor(charger: Charger, atMs: number) {
    this.charger = charger;
    this.#openingWh = 1_000_000 + 1000 * Number(charger.id.slice(3));
    this.#atMs = atMs;
  }

  /** The charger's own record of the transaction, to compare with the server's. */
  get record() {
    const figures = { energyWh: this.#energyWh, lastAtMs: this.#atMs, isOver: this.#isOver };
    return { stationId: this.charger.id, transactionId: String(this.#transactionId), ...figures };
  }

  async start(idTag: string): Promise<void> {
    const start = { connectorId: 1, idTag, meterStart: this.#openingWh, timestamp: new Date(this.#atMs) };
    const { transactionId = 0, idTagInfo } = await this.charger.report(frame("StartTransaction", start));
    if (idTagInfo?.status !== "Accepted") throw new Error(`${this.charger.id} was refused its start`);
    this.#transactionId = transactionId;
  }

  /** The frame of a reading taken then, with the three measurands that the backend asks chargers for. */
  read(atMs: number): string {
    const powerW = 11_000 + Math.round(400 * Math.sin(this.#openingWh + this.#energyWh));
    this.#energyWh += Math.floor((powerW * (atMs - this.#atMs)) / 3_600_000);
    this.#atMs = atMs;
    const sampledValue = [
      [this.#openingWh + this.#energyWh, "Energy.Active.Import.Register", "Wh"],
      [powerW, "Power.Active.Import", "W"],
      [Math.min(100, 10 + Math.floor(this.#energyWh / 800)), "SoC", "Percent"],
    ].map(([value, measurand, unit]) => ({ value: String(value), context: "Sample.Periodic", measurand, unit }));
    const meterValue = [{ timestamp: new Date(atMs), sampledValue }];
    return frame("MeterValues", { connectorId: 1, transactionId: this.#transactionId, meterValue });
  }

  async stop(): Promise<void> {
    const meterStop = this.#openingWh + this.#energyWh;
    const stop = { transactionId: this.#transactionId, meterStop, timestamp: new Date(this.#atMs) };
    await this.charger.report(frame("StopTransaction", stop));
    this.#isOver = true;
  }
}
