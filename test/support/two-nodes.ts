import { after } from "node:test";
import { pino } from "pino";
import { startApp } from "../../backend/server/app.ts";
import { devAccount } from "../../backend/simulator/dev-keys.ts";
import { LOOPBACK } from "./listener.ts";
import { startNetwork } from "./network.ts";
import { startPostgres } from "./postgres.ts";
import { startRedis } from "./redis.ts";

/** A network on PostgreSQL and Redis, whose node `a` leads, and a second node `b`. */
export async function startTwoNodes(urlSettings = "") {
  const [postgres, redis] = await Promise.all([startPostgres(), startRedis()]);
  const shared = { databaseUrl: postgres.url + urlSettings, redisUrl: redis.url, ...LOOPBACK };
  const net = await startNetwork(shared);
  const { rpcUrl, deployment, operatorToken, clock } = net.network;
  const second = await startApp({
    ...shared,
    rpcUrl,
    deployment,
    operatorToken,
    clock,
    host: "127.0.0.1",
    port: 0,
    pollIntervalMs: 100,
    oracle: devAccount("oracle"),
    confirmations: 0,
    minRelayedClaim: 0n,
    logger: pino({ level: "silent" }),
  });
  after(() => second.close().then(() => Promise.all([postgres.close(), redis.close()])));
  const [a, b] = [net.network.app.services, second.services];

  async function chargerOnSecond(options) {
    const charger = await net.charger(options);
    await second.catchUp();
    await charger.close();
    await charger.connect(second.url);
    await charger.boot();
    await net.network.app.catchUp();
    return charger;
  }

  return { postgres, redis, net, second, a, b, chargerOnSecond };
}
