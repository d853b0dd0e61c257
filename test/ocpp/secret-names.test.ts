import assert from "node:assert/strict";
import { test } from "node:test";
import { maskFrame } from "../../backend/ocpp/mask-frame.ts";
import { isSecretKey } from "../../backend/stations/configuration-risks.ts";

function isHiddenInLog(key) {
  const frame = JSON.stringify([2, "m1", "ChangeConfiguration", { key, value: "hunter22" }]);
  return !maskFrame(frame, null, new Set()).includes("hunter22");
}

test("the configuration and the message log hide the same settings", () => {
  const secret = ["VpnKey", "WlanKey", "WpaKey", "AdminPwd", "ApnCredentials", "SharedKey", "SimPin", "PinCode"];
  const plain = ["PingInterval", "WebSocketPingInterval", "GetConfigurationMaxKeys", "PassiveMode"];
  assert.deepEqual([...secret, ...plain].filter(isSecretKey), secret);
  assert.deepEqual([...secret, ...plain].filter(isHiddenInLog), secret);
});
