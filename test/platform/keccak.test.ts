import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { stationKey } from "../../backend/contract/ids.ts";
import { hashEvidence } from "../../backend/domain/sessions/evidence.ts";
import { keccakOfText } from "../../backend/platform/keccak.ts";

test("the server's hash of a text is the one that a browser works out", () => {
  const texts = fc.oneof(fc.string({ unit: "binary", maxLength: 400, size: "max" }), fc.constant("half a pair \ud800"));
  const agrees = (text) => assert.deepEqual([hashEvidence(text), stationKey(text)], Array(2).fill(keccakOfText(text)));
  fc.assert(fc.property(texts, agrees), { seed: 1 });
});
