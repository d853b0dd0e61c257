import type { Change, Changes } from "../../store/changes.ts";
import type { Bus } from "./bus.ts";

/** Publishes changes on every node. The changes of one turn of the event loop are sent together. */
export function shareChanges(bus: Bus, local: Changes): Changes {
  const unsent: Change[] = [];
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
      if (unsent.push(change) === 1) setImmediate(() => bus.send("changes", unsent.splice(0)));
    },
  };
}
