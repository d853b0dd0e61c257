import assert from "node:assert/strict";
import { test } from "node:test";
import { guards } from "../../backend/store/guards.ts";
import { LOOPBACK, startListener } from "../support/listener.ts";
import { startNetwork } from "../support/network.ts";

const net = await startNetwork(LOOPBACK);

test("only a charger with no session waits behind others when it reconnects", async (t) => {
  const [idle, busy] = [await net.charger(), await net.charger()];
  await busy.begin((await net.pay(busy)).start);
  await net.admin("/webhooks", { url: (await startListener(t)).url });
  const { mock } = t.mock.method(net.network.app.services.store, "write");
  async function countWaitingJobs(charger) {
    mock.resetCalls();
    await charger.reconnect();
    await charger.status(2, "Available");
    await charger.boot();
    const guard = guards.station(charger.id);
    return mock.calls.filter(({ arguments: [, options] }) => options?.guard === guard && options.canWait).length;
  }
  assert.equal(await countWaitingJobs(busy), 0);
  assert.ok((await countWaitingJobs(idle)) > 0);
});
