import type { Change, Changes } from "../../store/changes.ts";
import type { Bus } from "./bus.ts";

/** Tells every node's listeners. Those of one turn of the event loop travel together. */
export function shareChanges(bus: Bus, local: Changes): Changes {
  const unsent: Change[] = [];
  bus.on("changes", (changes) => {
    for (const change of changes) local.publish(change);
  });
  bus.on("gap", local.announceGap);
  // This node has heard nothing meanwhile, and the others nothing from it.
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
