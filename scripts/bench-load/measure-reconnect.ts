import { setTimeout as sleep } from "node:timers/promises";
import { call } from "../../backend/sdk/call.ts";
import { newClient } from "./api-client.ts";
import { stationId } from "./participants.ts";
import { type Figures, type Rig, untilSettled, withCpu } from "./rig.ts";

const PROBE_EVERY_MS = 1000;

/** While all chargers reconnect, a charge is stopped each second and the health check is asked, from this process. */
export async function measureReconnect(rig: Rig): Promise<Figures> {
  const { server, fleet } = rig.product;
  const [url, token] = await Promise.all([server.call("url"), server.call("operatorToken")]);
  const sessionIds: string[] = [];
  for (let index = 0; index < Math.min(30, rig.size.charging / 10); index++) {
    const query = { stationId: stationId(index), status: "charging" } as const;
    const { items } = await call(newClient(url, token), "GET /api/admin/sessions", { query });
    sessionIds.push(...items.map(({ id }) => id));
  }

  async function timeStop(id: string): Promise<number> {
    const client = newClient(url, token);
    await call(client, "POST /api/customer/sessions/{id}/stop", { params: { id } });
    return performance.now() - client.sentAtMs;
  }
  async function timeHealth(): Promise<number> {
    const client = newClient(url);
    const { checks } = await call(client, "GET /api/health");
    if (checks.database?.status !== "ok") throw new Error(`while chargers reconnect: ${checks.database?.detail}`);
    return performance.now() - client.sentAtMs;
  }

  let isOver = false;
  const storm = withCpu(rig.product, () => fleet.call("reconnect")).finally(() => {
    isOver = true;
  });
  const probes: Promise<[number, number]>[] = [];
  for (const id of sessionIds) {
    const probe = Promise.all([timeStop(id), timeHealth()]);
    probes.push(probe);
    await Promise.all([Promise.race([probe, sleep(PROBE_EVERY_MS)]), sleep(PROBE_EVERY_MS)]);
    if (isOver) break;
  }
  const [[{ seconds, chargingSeconds, redials }, cpuUs], timesMs] = await Promise.all([storm, Promise.all(probes)]);
  await fleet.call("obeyStops", probes.length);
  await untilSettled(rig);
  return {
    reconnectSeconds: seconds,
    reconnectChargingSeconds: chargingSeconds,
    reconnectSlowestStopMs: Math.max(...timesMs.map(([stopMs]) => stopMs)),
    reconnectSlowestHealthMs: Math.max(...timesMs.map(([, healthMs]) => healthMs)),
    reconnectRedials: redials,
    reconnectCpuUs: cpuUs / rig.size.chargers,
  };
}
