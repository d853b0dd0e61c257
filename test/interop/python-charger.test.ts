import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import * as sdk from "../../backend/sdk/index.ts";
import { PASSWORD } from "../support/central-system.ts";
import { chg, eventually, startNetwork } from "../support/network.ts";

const VENV = join(import.meta.dirname, "../../.venv/ocpp");
const PYTHON = join(VENV, "bin/python");
const REQUIREMENTS = join(import.meta.dirname, "requirements.txt");

const hasPython =
  spawnSync("python3", ["-c", "import ensurepip, sys; assert sys.version_info >= (3, 11)"]).status === 0;
const skip = !hasPython && "needs python3 (3.11 or later) with venv";

function install() {
  const [stamp, wanted] = [join(VENV, "installed.txt"), readFileSync(REQUIREMENTS, "utf8")];
  if (existsSync(PYTHON) && existsSync(stamp) && readFileSync(stamp, "utf8") === wanted) return;
  execFileSync("python3", ["-m", "venv", "--clear", VENV]);
  execFileSync(PYTHON, ["-m", "pip", "install", "--quiet", "--requirement", REQUIREMENTS]);
  writeFileSync(stamp, wanted);
}

if (hasPython) install();
const net = hasPython && (await startNetwork());

for (const version of ["1.6", "2.0.1"]) {
  test(`the Python ocpp package completes a paid charge in OCPP ${version}`, { skip }, async (t) => {
    const [{ id }, driver] = [await net.station(), await net.driver()];
    const url = `${net.url.replace("http", "ws")}/ocpp/${id}`;
    const charger = spawn(PYTHON, [join(import.meta.dirname, "charger.py"), version, url, PASSWORD]);
    t.after(() => charger.kill());
    const closed = once(charger, "close");
    let output = "";
    for (const stream of [charger.stdout, charger.stderr]) stream.on("data", (text) => (output += text));
    const says = (word) =>
      eventually(
        () => output.includes(`${word}\n`),
        () => `${word}, but ${output}`,
      );

    await says("ready");
    const session = await sdk.startSession(net.client, driver, { stationId: id, connectorId: 1, prepayment: chg(50) });
    const bearer = { url: net.url, token: session.token };
    await says("charging");
    await net.advance(1800);
    charger.stdin.end(`${net.now()} 8250\n`);
    await eventually(
      async () => (await sdk.getSession(bearer, session.id)).energyWh === 7250,
      () => output,
    );
    await sdk.stopSession(bearer, session.id);

    assert.equal((await net.reaches(session, "settled")).cost, `${chg(7.25)}`);
    assert.equal(await net.balanceOf(driver), chg(1000 - 7.25));
    const receipt = await sdk.getReceipt(bearer, session.id);
    assert.equal((await sdk.verifyReceipt(receipt, net.network.app.services.client)).valid, true);
    // The package logs any message of ours that breaks a schema.
    assert.deepEqual([(await closed)[0], output], [0, "ready\ncharging\n"]);
  });
}
