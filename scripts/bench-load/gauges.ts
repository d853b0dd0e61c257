import { writeFileSync } from "node:fs";
import { Session } from "node:inspector/promises";
import { setTimeout as sleep } from "node:timers/promises";

const inspector = new Session();

/** What each server reports about its own process. */
export const gauges = {
  /** Of all threads, in user space and in the kernel. */
  cpuMicroseconds(): number {
    const { user, system } = process.cpuUsage();
    return user + system;
  },

  async memoryBytes(): Promise<{ resident: number; heap: number }> {
    // The collector returns pages to the system in the background.
    for (let pass = 0; pass < 3; pass++) {
      globalThis.gc?.({ type: "major", execution: "sync", flavor: "last-resort" });
      await sleep(200);
    }
    const { rss, heapUsed, external } = process.memoryUsage();
    return { resident: rss, heap: heapUsed + external };
  },

  async startProfile(): Promise<void> {
    inspector.connect();
    await inspector.post("Profiler.enable");
    await inspector.post("Profiler.start");
  },

  async saveProfile(file: string): Promise<void> {
    writeFileSync(file, JSON.stringify((await inspector.post("Profiler.stop")).profile));
    inspector.disconnect();
  },
};
