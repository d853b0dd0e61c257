import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { RPCClient } from "ocpp-rpc";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { eventually } from "../support/network.ts";
import { launch, scratch } from "../support/processes.ts";
import { freePort } from "../support/server-process.ts";

const page = readFileSync(join(import.meta.dirname, "../../docs/going-live.md"), "utf8");
const [firstCharge, afterwards] = page.split("\n## Afterwards");

/** The commands in a part of the page, each as its words. */
function commandsIn(text) {
  const blocks = [...text.matchAll(/```sh\n(.*?)```/gs)].map(([, block]) => block.replaceAll("\\\n", " "));
  return blocks.flatMap((block) => block.trim().split("\n")).map((line) => line.split(/\s+/));
}

/** Runs the page's commands as printed, up to a connected charger. `fund` gives an address the chain's coin. */
export async function goLive(t, rpcUrl, fund) {
  const cwd = mkdtempSync(join(scratch, "network-"));
  const key = generatePrivateKey();
  writeFileSync(join(cwd, "funded.key"), key);
  await fund(privateKeyToAddress(key));
  const friend = privateKeyToAddress(generatePrivateKey());
  const variables = { RPC_URL: rpcUrl, SERVER: `http://127.0.0.1:${await freePort()}`, ADDRESS: friend };

  function start([program, ...words]) {
    assert.equal(program, "chargecoin");
    const args = words.map((word) => word.replace(/^"\$(\w+)"$/, (_, name) => variables[name]));
    // A local chain's id would make the server wait for no confirmation.
    return launch(args, { CONFIRMATIONS: "2" }, cwd);
  }
  async function run(command) {
    const { code, stdout, stderr } = await start(command).ended;
    assert.equal(code, 0, stdout + stderr);
    return stdout;
  }

  const [init, serve, connect, charge, ...more] = commandsIn(firstCharge);
  assert.deepEqual(more, []);
  const plan = await run(init);
  const server = start(serve);
  t.after(() => {
    server.signal("SIGTERM");
    return server.ended;
  });
  await server.prints(/"serving"/);
  const [, password] = /Password +(\w+)/.exec(await run(connect));
  const charger = await connectCharger(variables.SERVER, connect[3], password);
  t.after(() => charger.close({ force: true }));
  const health = async () => (await fetch(`${variables.SERVER}/api/health`)).json();

  /** Charges 0.2 kWh with the page's command. `around` is given the function that ends the charge. */
  async function payForCharge(around = (end) => end()) {
    const asked = charger.starts.length;
    const paying = start(charge);
    const { idTag } = await eventually(
      () => charger.starts[asked],
      () => `a remote start:\n${paying.stdout}${paying.stderr}${server.stdout}`,
    );
    const now = () => new Date().toISOString();
    const begun = { connectorId: 1, idTag, meterStart: 1000 * asked, timestamp: now() };
    const { transactionId } = await charger.call("StartTransaction", begun);
    await around(() =>
      charger.call("StopTransaction", { transactionId, meterStop: 1000 * asked + 200, timestamp: now() }),
    );
    const { code, stdout, stderr } = await paying.ended;
    assert.equal(code, 0, stdout + stderr);
    assert.match(stdout, /\b0\.07 CHG/);
  }

  return { cwd, plan, server, charger, health, payForCharge, runAfterwards: () => runAll(commandsIn(afterwards), run) };
}

async function runAll(commands, run) {
  let printed = "";
  for (const command of commands) printed += await run(command);
  return printed;
}

async function connectCharger(url, identity, password) {
  const endpoint = `${url.replace("http", "ws")}/ocpp`;
  const charger = Object.assign(new RPCClient({ endpoint, identity, password, protocols: ["ocpp1.6"] }), {
    starts: [],
  });
  charger.handle("RemoteStartTransaction", ({ params }) => charger.starts.push(params) && { status: "Accepted" });
  await charger.connect();
  await charger.call("BootNotification", { chargePointVendor: "Acme", chargePointModel: "Yard" });
  await charger.call("StatusNotification", { connectorId: 1, errorCode: "NoError", status: "Preparing" });
  return charger;
}

/** Goes live, and pays for a charge that ends while the provider is down. `pass` lets the outage's blocks go by. */
export async function chargeThroughOutage(t, provider, { fund, pass }) {
  const network = await goLive(t, provider.url, fund);
  await network.payForCharge(async (end) => {
    provider.isDown = true;
    await end();
    await eventually(async () => (await network.health()).checks.chain.status === "degraded");
    await pass();
    provider.isDown = false;
  });
  await eventually(async () => (await network.health()).status === "ok");
  assert.match(await network.runAfterwards(), /Sent\..*Solvency +(solvent|not checked)/s);
  return network;
}
