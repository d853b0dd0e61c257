import { after, afterEach } from "node:test";
import { createPublicClient, http } from "viem";
import { chargeCoinAbi as abi } from "../../backend/contract/abi.generated.ts";
import { devAccount } from "../../backend/simulator/dev-keys.ts";
import { chg, startNetwork } from "./network.ts";
import { startRpcProxy } from "./rpc-proxy.ts";

/** A network whose backend reaches the chain through a proxy. Each test begins with a sound proxy and a chain that mines. */
export async function startFaultyNetwork(settings = {}) {
  const net = await startNetwork();
  const { control } = net.network.chain;
  const proxy = await startRpcProxy(net.network.rpcUrl);
  const node = createPublicClient({ transport: http(net.network.rpcUrl), cacheTime: 0 });
  const oracle = devAccount("oracle");
  const restart = (changes, whileDown) =>
    net.network.restart(whileDown, { rpcUrl: proxy.url, ...settings, ...changes });
  await restart();
  after(proxy.close);
  afterEach(async () => {
    proxy.fault = () => undefined;
    await control.setAutomine(true);
  });

  return {
    net,
    control,
    proxy,
    node,
    oracle,
    restart,
    rows: (table) => net.network.app.services.store.db.selectFrom(table).selectAll().execute(),
    pooled: async () => Object.values((await control.getTxpoolContent()).pending).flatMap(Object.values),
    balanceOf: ({ address }) =>
      node.readContract({ address: net.network.deployment.contract, abi, functionName: "balanceOf", args: [address] }),
    sendings: () => proxy.requests.filter((method) => method === "eth_sendRawTransaction").length,

    /** A charge of 6 kWh, and so 6 CHG, that only has to end. */
    async running() {
      const charger = await net.charger();
      const paid = await net.pay(charger);
      const charge = await charger.begin(paid.start);
      await net.advance(1800);
      return { ...paid, charger, charge, end: () => charge.end(6000), left: chg(994) };
    },

    /** Replaces the blocks that `act` causes with empty ones. */
    async thenLost(act) {
      const before = await node.getBlockNumber();
      const result = await act();
      await control.request({ method: "anvil_reorg", params: [Number((await node.getBlockNumber()) - before), []] });
      return result;
    },
  };
}
