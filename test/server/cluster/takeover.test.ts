import assert from "node:assert/strict";
import { after, describe, test } from "node:test";
import { devKey } from "../../../backend/simulator/dev-keys.ts";
import { chg, eventually, startNetwork } from "../../support/network.ts";
import { noPostgres, startPostgres } from "../../support/postgres.ts";
import { launch, scratchFile } from "../../support/processes.ts";
import { noRedis, startRedis } from "../../support/redis.ts";

describe("the loss of the leading process", { skip: noPostgres || noRedis }, async () => {
  const [postgres, redis] = await Promise.all([startPostgres(), startRedis()]);
  const net = await startNetwork({ databaseUrl: postgres.url, redisUrl: redis.url });
  after(() => Promise.all([postgres.close(), redis.close()]));
  const { network } = net;
  const env = {
    DATABASE_URL: postgres.url,
    REDIS_URL: redis.url,
    RPC_URL: network.rpcUrl,
    POLL_INTERVAL_MS: "100",
    ORACLE_KEY: devKey("oracle"),
    OPERATOR_TOKEN: network.operatorToken,
    PORT: "0",
    RATE_LIMIT_PER_SECOND: "0",
    DEPLOYMENT_FILE: scratchFile("deployment.json", JSON.stringify(network.deployment)),
  };

  for (const signal of ["SIGKILL", "SIGSTOP"]) {
    test(`after ${signal} the other node takes over, and settles its charge once`, async (t) => {
      const charger = await net.charger();
      const leader = launch(["serve"], env);
      const [, url] = await leader.prints(/"url":"([^"]+)".*"serving"/);
      await network.restart(() => leader.prints(/now relays and indexes/));
      const { cluster, chargers } = network.app.services;
      await charger.connect(url);
      await charger.boot();
      await eventually(() => chargers.isOnline(charger.id));
      const paid = await net.pay(charger);
      const { transactionId } = await charger.begin(paid.start);
      assert.equal(cluster.isLeader(), false);

      leader.signal(signal);
      if (signal === "SIGSTOP") t.after(() => leader.signal("SIGKILL"));
      await eventually(() => cluster.isLeader() && !chargers.isOnline(charger.id));
      assert.deepEqual(cluster.liveNodes(), [cluster.nodeId]);
      if (signal === "SIGSTOP") {
        leader.signal("SIGCONT");
        await eventually(
          () => charger.rpc.state === charger.rpc.constructor.CLOSED && cluster.liveNodes().length === 2,
        );
        assert.ok(cluster.isLeader());
      }

      await charger.reconnect();
      await charger.call("StopTransaction", { transactionId, meterStop: 100, timestamp: net.now() });
      assert.equal((await net.reaches(paid, "settled")).cost, String(chg(0.1)));
      assert.equal(await net.balanceOf(paid.driver), chg(999.9));
    });
  }
});
