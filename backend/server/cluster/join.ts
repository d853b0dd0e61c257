import { createMemoryRateLimiter } from "../../platform/rate-limiter.ts";
import { throttle } from "../../platform/throttle.ts";
import { type Change, type Changes, createChanges } from "../../store/changes.ts";
import { type Bus, openBus } from "./bus.ts";
import type { Cluster, ClusterOptions } from "./cluster.ts";
import { startDirectory } from "./directory.ts";
import { forwardCommands } from "./forward.ts";
import { joinMembers } from "./membership.ts";
import { createSharedRateLimiter } from "./rate-limiter.ts";

const WAKE_GAP_MS = 25;
const CHANGES_GAP_MS = 25;

/** All that money depends on goes through PostgreSQL. Redis makes it quicker, and carries the rest. */
export async function joinCluster(options: ClusterOptions, nodeId: string): Promise<Cluster> {
  const { store, redisUrl, namespace, local, logger } = options;
  const bus = redisUrl ? await openBus({ url: redisUrl, namespace, nodeId, logger }) : undefined;
  const members = await joinMembers(options.databaseUrl, nodeId, logger);
  const changes = createChanges();

  function shareWake(name: string, wake: () => void): () => void {
    bus?.on("wake", (woken) => woken === name && wake());
    const wakeOthers = throttle(WAKE_GAP_MS, async () => void bus?.send("wake", name));
    return () => {
      wake();
      wakeOthers();
    };
  }

  const directory = await startDirectory({
    store,
    nodeId,
    members,
    logger,
    drop: local.disconnect,
    onMoved: (id) => changes.publish({ type: "station", id }),
    onSaved: () => void bus?.send("wake", "directory"),
  });
  bus?.on("wake", (woken) => woken === "directory" && directory.wake());
  const { holderOf } = directory;

  return {
    nodeId,
    isRedisUp: () => bus?.isConnected(),
    isLeader: members.isLeader,
    liveNodes: members.liveNodes,
    chargers: {
      ...local,
      ...(bus && forwardCommands({ bus, nodeId, local, holderOf })),
      isOnline: (stationId) => local.isOnline(stationId) || holderOf(stationId) !== undefined,
      disconnect: (stationId) => {
        local.disconnect(stationId);
        directory.evict(stationId);
      },
    },
    changes: bus ? shareChanges(bus, changes) : changes,
    rateLimiter: bus ? createSharedRateLimiter(bus) : createMemoryRateLimiter(),
    shareWake,
    recordSocket: directory.record,
    catchUp: directory.run,
    close: async () => {
      await directory.stop();
      await members.close();
      bus?.close();
    },
  };
}

/** Publishes changes on every node. Those that come close together are sent together. */
function shareChanges(bus: Bus, local: Changes): Changes {
  const unsent: Change[] = [];
  const send = throttle(CHANGES_GAP_MS, async () => void bus.send("changes", unsent.splice(0)));
  bus.on("changes", (changes) => {
    for (const change of changes) local.publish(change);
  });
  bus.on("gap", local.announceGap);
  // While it was disconnected, this node and the others missed each other's changes.
  bus.onConnected(() => {
    local.announceGap();
    void bus.send("gap", null);
  });

  return {
    ...local,
    publish: (change) => {
      local.publish(change);
      unsent.push(change);
      send();
    },
  };
}
