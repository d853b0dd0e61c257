import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { newSecret } from "../../backend/platform/secrets.ts";
import { devKey } from "../../backend/simulator/dev-keys.ts";
import { openStore } from "../../backend/store/store.ts";
import { startPostgres } from "../support/postgres.ts";
import { startRedis } from "../support/redis.ts";
import { startBalancer } from "./balancer.ts";
import { startChain } from "./chain.ts";
import { connectFleet, registerFleet } from "./fleet.ts";
import { seededRandom } from "./random.ts";
import { superviseServer } from "./servers.ts";
import { until } from "./wait.ts";

/** The chain, the servers and a connected fleet. `defer` takes what must be closed, in the order of its making. */
export async function startNetwork({ seed, nodes, stations }, { defer, log, onCrash }) {
  const closing = (part) => {
    defer(() => part.close());
    return part;
  };
  const directory = mkdtempSync(join(tmpdir(), "chargecoin-faults-"));
  defer(() => rmSync(directory, { recursive: true, force: true, maxRetries: 10 }));
  const chain = closing(await startChain());
  const postgres = nodes > 1 ? closing(await startPostgres()) : undefined;
  const redis = nodes > 1 ? closing(await startRedis()) : undefined;
  const deployment = await chain.dev.deploy();
  const fleet = await registerFleet(chain, deployment.contract, seed, stations);
  await chain.mineSteadily();

  const servers = [];
  const random = seededRandom(seed, "load balancer");
  const chooseServer = () => random.pick(servers.filter(({ url }) => url));
  const balancer = closing(await startBalancer(chooseServer));
  const env = {
    PUBLIC_URL: balancer.url,
    RPC_URL: chain.rpcUrl,
    DEPLOYMENT_FILE: join(directory, "deployment.json"),
    ORACLE_KEY: devKey("oracle"),
    DATABASE_URL: postgres?.url ?? join(directory, "chargecoin.sqlite"),
    REDIS_URL: redis?.url,
    OPERATOR_TOKEN: newSecret(),
    CONFIRMATIONS: "1",
    POLL_INTERVAL_MS: "250",
    BATCH_WAIT_SECONDS: "1",
    MIN_RELAYED_CLAIM_CHG: "0",
    MAX_ABANDONED_STARTS: "1000000",
    // The whole fleet comes from one address.
    RATE_LIMIT_PER_SECOND: "0",
    NODE_COMPILE_CACHE: join(directory, "compiled"),
  };
  writeFileSync(env.DEPLOYMENT_FILE, JSON.stringify(deployment));
  for (let number = 1; number <= nodes; number++)
    servers.push(closing(await superviseServer({ name: `node ${number}`, env, rpcUrl: chain.rpcUrl, log, onCrash })));
  await until("the servers start", () => servers.every(({ url, hasEnded }) => url || hasEnded));
  if (servers.some(({ hasEnded }) => hasEnded)) throw new Error("a server does not start");

  const api = (token) => ({ url: balancer.url, token });
  await connectFleet(fleet, { api, operatorToken: env.OPERATOR_TOKEN, chooseServer, defer });
  chain.finalBlock = Number(await chain.client.getBlockNumber());
  const { db } = closing(await openStore(env.DATABASE_URL, { readOnly: true }));
  return { chain, postgres, redis, servers, deployment, fleet, env, api, db };
}
