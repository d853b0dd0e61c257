import assert from "node:assert/strict";
import { test } from "node:test";
import { isPermitted, parseRange } from "../../../backend/platform/outbound/addresses.ts";

/* Only classified: nothing here opens a connection. */

const words = (text) => text.trim().split(/\s+/);
const permitted = (text, ranges = "") =>
  words(text).filter((address) => isPermitted(address, ranges ? words(ranges).map(parseRange) : []));

test("no special address is permitted, in any spelling", () => {
  const special = `
    0.0.0.0 0.1.2.3 10.0.0.1 100.64.0.1 100.100.100.200 127.0.0.1 127.255.255.254 168.63.129.16 169.254.169.254
    172.16.0.1 172.31.255.255 192.0.0.192 192.0.2.1 192.168.1.1 198.18.0.1 224.0.0.1 240.0.0.1 255.255.255.255
    :: ::1 0:0:0:0:0:0:0:1 fe80::1 fe80::1%eth0 fec0::1 fc00::1 fd00:ec2::254 ff02::1 2001:db8::1 4000::1
    ::ffff:127.0.0.1 ::ffff:7f00:1 ::FFFF:A9FE:A9FE ::127.0.0.1 ::7f00:1 ::8.8.8.8 ::ffff:0:7f00:1
    64:ff9b::7f00:1 64:ff9b:1::1 2002:7f00:1:: 2001:0:4136:e378:8000:63bf:3fff:fdd2
    0x7f.1 2130706433 010.0.0.1 127.1 localhost`;
  assert.deepEqual(permitted(special), []);
});

test("ordinary addresses are permitted, up to the edge of each range", () => {
  const ordinary = "9.255.255.255 11.0.0.0 100.128.0.0 172.15.255.255 172.32.0.0 2606:4700::1 ::ffff:11.0.0.1";
  assert.deepEqual(permitted(ordinary), words(ordinary));
});

test("the operator's ranges open just what they name", () => {
  const tried = "10.1.2.3 ::ffff:10.1.2.3 10.2.0.1 192.168.0.7 192.168.0.8 fd00::1 ::1 169.254.169.254";
  assert.deepEqual(
    permitted(tried, "10.1.0.0/16 192.168.0.7 fd00::/64"),
    words("10.1.2.3 ::ffff:10.1.2.3 192.168.0.7 fd00::1"),
  );
  for (const range of words("10 10.1/16 10.0.0.0/33 10.0.0.0/ host.example"))
    assert.throws(() => parseRange(range), range);
});
