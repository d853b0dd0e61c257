import { compositeSchedule } from "../../domain/power/composite.ts";
import { DEFAULT_SUPPLY, type Profile } from "../../domain/power/profile.ts";
import { fairShareW, type Period, powerAt } from "../../domain/power/schedule.ts";
import type { Charge } from "./charge.ts";
import type { Memory } from "./memory.ts";

/** A running charge, as the limiter sees it. */
interface Load {
  charge: Charge;
  /** Tells the central system that its power changed at that time, or that it ended then. */
  report(atMs: number): Promise<void>;
}

/**
 * Holds a charger's profiles, and shares its power among its running charges. It steps from each change to the next,
 * so that a jump of the clock gives the same result as many small steps.
 */
export class Limiter {
  readonly #loads = new Map<number, Load>();
  readonly #memory: Memory | undefined;
  #profiles: Profile[];
  #atMs = 0;

  constructor(memory?: Memory) {
    this.#memory = memory;
    this.#profiles = memory?.readProfiles() ?? [];
  }

  get profiles(): readonly Profile[] {
    return this.#profiles;
  }

  schedule(connectorId: number, fromMs: number, toMs: number): Period[] {
    const sessionStartMs = this.#loads.get(connectorId)?.charge.opening.atMs;
    return compositeSchedule(this.#profiles, { connectorId, fromMs, toMs, sessionStartMs, supply: DEFAULT_SUPPLY });
  }

  async changeProfiles(nowMs: number, edit: (installed: readonly Profile[]) => Profile[]): Promise<void> {
    const before = this.catchUp(nowMs);
    this.#profiles = edit(this.#profiles);
    this.#memory?.writeProfiles(this.#profiles.filter(({ purpose }) => purpose !== "session"));
    await Promise.all([before, this.share(nowMs)]);
  }

  add(connectorId: number, load: Load): void {
    this.#loads.set(connectorId, load);
  }

  /** A session's profiles end with it. */
  remove(connectorId: number): void {
    this.#loads.delete(connectorId);
    this.#profiles = this.#profiles.filter((one) => one.purpose !== "session" || one.connectorId !== connectorId);
  }

  /** Plays every change up to now, in order. The messages are queued at once. */
  async catchUp(nowMs: number): Promise<void> {
    const sent: Promise<void>[] = [];
    for (let atMs = this.#nextChangeMs(nowMs); atMs <= nowMs; atMs = this.#nextChangeMs(nowMs)) {
      this.#atMs = Math.max(this.#atMs, atMs);
      for (const { charge, report } of [...this.#loads.values()]) {
        if (charge.advanceTo(atMs).ended) sent.push(report(atMs));
      }
      sent.push(this.share(this.#atMs));
    }
    this.#atMs = nowMs;
    await Promise.all(sent);
  }

  /** Gives each charge what it may draw from then on. */
  async share(atMs: number): Promise<void> {
    const limitW = (connectorId: number): number => powerAt(this.schedule(connectorId, atMs, atMs + 1), atMs);
    const loads = [...this.#loads].map(([connectorId, load]) => ({ ...load, connectorW: limitW(connectorId) }));
    const demandsW = loads.map(({ charge, connectorW }) => Math.min(charge.demandW, connectorW));
    const shareW = fairShareW(demandsW, limitW(0));
    const changed = loads.filter(({ charge, connectorW }) => charge.allow(atMs, Math.min(connectorW, shareW)));
    await Promise.all(changed.map(({ report }) => report(atMs)));
  }

  #nextChangeMs(nowMs: number): number {
    if (this.#loads.size === 0) return Infinity;
    const boundariesMs = [0, ...this.#loads.keys()].map((id) => this.schedule(id, this.#atMs, nowMs + 1)[1]?.fromMs);
    const changesMs = [...this.#loads.values()].map(({ charge }) => charge.nextChangeMs);
    return Math.min(...boundariesMs.map((atMs) => atMs ?? Infinity), ...changesMs);
  }
}
