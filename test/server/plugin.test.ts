import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pino } from "pino";
import { loadPlugin } from "../../backend/server/plugin/load.ts";
import { cardHolder } from "../support/card-holder.ts";
import { chg, eventually, startNetwork } from "../support/network.ts";

const lines = [];
const logger = pino({}, { write: (line) => lines.push(JSON.parse(line)) });
const net = await startNetwork({ logger, pluginFile: join(import.meta.dirname, "../../examples/plugin.ts") });
let files = 0;

function moduleOf(source) {
  const file = join(net.directory, `plugin ${++files}.mjs`);
  writeFileSync(file, source);
  return file;
}

for (const version of ["1.6", "2.0.1", "2.1"]) {
  test(`the example answers its vendor, and commands the charger, in OCPP ${version}`, async () => {
    const charger = await net.charger({ version });
    charger.answers.ChangeAvailability = { status: "Accepted" };
    const send = (vendorId, messageId, data) => charger.call("DataTransfer", { vendorId, messageId, data });
    const reply = (isTooHot) => ({
      status: "Accepted",
      data: version === "1.6" ? JSON.stringify({ isTooHot }) : { isTooHot },
    });

    assert.deepEqual(await send("org.other", "Temperature", "90"), { status: "UnknownVendorId" });
    assert.deepEqual(await send("com.example", "Other", "90"), { status: "UnknownMessageId" });
    assert.deepEqual(await send("COM.example", "Temperature", "40"), reply(false));
    assert.deepEqual(await send("com.example", "Temperature", "90"), reply(true));
    const [{ type, operationalStatus = type }] = await eventually(
      () => charger.received("ChangeAvailability").length > 0 && charger.received("ChangeAvailability"),
    );
    assert.equal(operationalStatus, "Inoperative");

    const audited = net.network.app.services.store.db
      .selectFrom("auditEntries")
      .selectAll()
      .where("stationId", "=", charger.id);
    const entry = await eventually(() => audited.where("outcome", "=", "done").executeTakeFirst());
    assert.deepEqual([entry.credential, entry.request], ["plugin", '{"available":false}']);
  });
}

test("the example receives a settlement", async () => {
  const charger = await net.charger();
  const transaction = await charger.begin((await net.pay(charger)).start);
  await net.advance(600);
  await transaction.end(1500);
  await eventually(() => lines.some(({ text }) => text === `${charger.id} sold 1500 Wh`));
});

test("a plug-in can refuse a card, at its tap or at a start that had none, and cannot let one in", async (t) => {
  const [welcome, barred, breaking] = [await cardHolder(net), await cardHolder(net), await cardHolder(net)];
  const pluginFile = moduleOf(`export default () => ({
    allowCard({ token, driver }) {
      if (token === "${breaking.token}") throw new Error("thrown");
      return driver !== "${barred.driver.address}";
    },
  })`);
  await net.network.restart(undefined, { pluginFile });
  t.after(() => net.network.restart(undefined, { pluginFile: undefined }));
  const charger = await net.charger();
  const verdicts = [];
  for (const idTag of [welcome.token, barred.token, breaking.token, "UNKNOWN"])
    verdicts.push((await charger.call("Authorize", { idTag })).idTagInfo.status);
  assert.deepEqual(verdicts, ["Accepted", "Blocked", "Blocked", "Invalid"]);

  assert.equal((await charger.begin({ token: welcome.token })).verdict, "Accepted");
  const charge = await charger.begin({ token: barred.token, connectorId: 2 });
  assert.deepEqual([charge.verdict, await eventually(() => charger.stops[0])], ["Blocked", charge.transactionId]);
  await charge.end(0);
  await net.advance(120);
  await eventually(async () => /settled|cancelled/.test((await barred.sessions())[0].status));
  assert.equal(await barred.onChain(), chg(100));
});

test("a module that cannot serve says why", async () => {
  const causes = {
    "export default {}": /default export must be a function/,
    "export default () => {}": /must return an object/,
    "export default () => ({ onEvents() {} })": /hook onEvents/,
    "export default () => ({ dataTransfer: { a: 1 } })": /map vendor ids to functions/,
    "export default (": /did not load: Unexpected end/,
    "process.exit(3)": /exited with code 3/,
  };
  for (const [source, cause] of Object.entries(causes))
    await assert.rejects(loadPlugin(moduleOf(source), logger), cause);
});

test("a plug-in that misbehaves gets its own messages rejected, and disturbs nothing else", async (t) => {
  const pluginFile = moduleOf(`
    const codeOf = (command) => command.catch(({ code }) => ({ status: "Accepted", data: code }));
    export default (host) => ({
      onEvent() { Promise.reject(new Error("stray")); throw new Error("thrown"); },
      dataTransfer: {
        fine: () => ({ status: "Accepted" }),
        throws() { throw new Error("no"); },
        nothing() {},
        nonsense: () => ({ status: "Maybe" }),
        bigint: () => ({ status: "Accepted", data: 1n }),
        huge: () => ({ status: "Accepted", data: "x".repeat(70_000) }),
        hangs: () => new Promise(() => {}),
        exits: () => process.exit(1),
        spins() { for (;;); },
        command: ({ stationId, messageId }) => codeOf(host.command(stationId, messageId, { available: "yes" })),
      },
    });`);
  await net.network.restart(undefined, { pluginFile });
  const charger = await net.charger();
  const send = (vendorId, messageId) => charger.call("DataTransfer", { vendorId, messageId });
  const recovers = () => eventually(async () => (await send("fine")).status === "Accepted");

  for (const vendorId of ["throws", "nothing", "nonsense", "bigint", "huge", "hangs", "exits"]) {
    await t.test(vendorId, async () => {
      assert.deepEqual(await send(vendorId), { status: "Rejected" });
      await recovers();
    });
  }
  await t.test("its commands are checked", async () => {
    assert.equal((await send("command", "launch")).data, "unknownCommand");
    assert.equal((await send("command", "set-availability")).data, "invalidRequest");
  });
  await t.test("a charge is paid while it spins, and it is started afresh", async () => {
    assert.deepEqual(await send("spins"), { status: "Rejected" });
    const session = await net.pay(charger);
    const transaction = await charger.begin(session.start);
    await net.advance(600);
    await transaction.end(1000);
    await net.reaches(session, "settled");
    await recovers();
    const causes = lines.filter(({ msg }) => msg.includes("plug-in has ended")).map(({ cause }) => cause);
    assert.deepEqual(causes, ["it exited with code 1", "it stopped answering"]);
  });
});
