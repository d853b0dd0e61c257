import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { pino } from "pino";
import { OCPP16, OCPP20, OCPP21 } from "typed-ocpp";
import { dispatch } from "../../backend/ocpp/dispatcher.ts";
import { readFrame } from "../../backend/ocpp/frame.ts";
import { DEFAULT_LIMITS } from "../../backend/ocpp/limits.ts";
import { ocpp21, ocpp201 } from "../../backend/ocpp/v2/protocol.ts";
import { ocpp16 } from "../../backend/ocpp/v16/protocol.ts";

const RUNS = { seed: 20260301, numRuns: 1000 };
const KEYS = `connectorId evse evseId id idTag idToken transactionId transactionInfo eventType meterStart meterStop
  meterValue transactionData sampledValue value format unitOfMeasure multiplier signedMeterValue signedMeterData status
  timestamp eventData certificateStatusRequests certificateHashData vatNumber __proto__`.split(/\s+/);
const leaf = fc.oneof(
  fc.constantFrom(null, true, -0, "SignedData", "Started", "Charging", "constructor", "{", "\0", "\ud800"),
  fc.double(),
  fc.integer(),
  fc.string(),
);
const { payload } = fc.letrec((tie) => ({
  any: fc.oneof({ maxDepth: 3 }, leaf, fc.array(tie("any"), { maxLength: 2 }), tie("payload")),
  payload: fc.dictionary(fc.constantFrom(...KEYS), tie("any"), { maxKeys: 8 }),
}));

test("a damaged frame is a call only if it is still JSON, and never throws", async () => {
  const damage = fc.tuple(
    payload,
    fc.nat(),
    fc.nat(3),
    fc.string({ unit: fc.constantFrom(...'[]{}",:\\9e\0'), maxLength: 2 }),
  );
  await fc.assert(
    fc.property(damage, ([body, position, cut, insert]) => {
      const whole = JSON.stringify([2, "id", "MeterValues", body]);
      assert.equal(readFrame(whole, 32).kind, "call");
      const at = position % whole.length;
      const damaged = whole.slice(0, at) + insert + whole.slice(at + cut);
      if (readFrame(damaged, 32).kind === "call") assert.ok(Array.isArray(JSON.parse(damaged.replace(/\0+$/, ""))));
    }),
    RUNS,
  );
});

for (const [protocol, schemas] of [
  [ocpp16, OCPP16],
  [ocpp201, OCPP20],
  [ocpp21, OCPP21],
]) {
  test(`whatever its payload, an OCPP ${protocol.version} request is answered to the schema, and a transaction is kept`, async () => {
    const actions = fc.oneof(
      fc.constantFrom(...protocol.routes.keys()),
      fc.constantFrom(...protocol.transactionActions),
    );
    const property = fc.asyncProperty(actions, payload, async (action, body) => {
      const kept = [];
      const events = {
        booted: () => {},
        connectorChanged: () => {},
        notified: () => {},
        authorize: () => ({ verdict: "accepted" }),
        authorizeContract: () => ({ verdict: "invalid", certificate: "badChain" }),
        certificateStatus: () => ({ status: "good", untilMs: 0, response: "AAEC" }),
        evCertificate: () => ({ exiResponse: "AAEC", remainingContracts: 1 }),
        transaction: (_id, message) => kept.push(message) && {},
      };
      const services = { events, clock: { nowMs: () => 0 }, logger: pino({ enabled: false }), limits: DEFAULT_LIMITS };
      const raw = JSON.stringify([2, "id", action, body]);
      const answer = await dispatch(readFrame(raw, 32), raw, { stationId: "CP", protocol, state: {} }, services);
      if (action === "GetCertificateChainStatus" && answer[2] === "FormatViolation") return;
      assert.equal(answer[0], 3);
      assert.ok(schemas.checkCallResult(JSON.parse(JSON.stringify(answer)), [2, "id", action, {}]));
      if (protocol.transactionActions.includes(action)) assert.equal(kept.length, 1);
      assert.deepEqual(JSON.parse(JSON.stringify(kept)), kept);
    });
    await fc.assert(property, RUNS);
  });
}
