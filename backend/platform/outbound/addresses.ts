import { isIP } from "node:net";
import ipaddr from "ipaddr.js";

export type AddressRange = ReturnType<typeof ipaddr.parseCIDR>;

/** All other IPv6 space is unassigned, or embeds an IPv4 address. */
const GLOBAL_UNICAST = ipaddr.parseCIDR("2000::/3");
/** Azure's host agent: the one well-known platform service on an address that looks public. */
const WIRE_SERVER = ipaddr.parseCIDR("168.63.129.16/32");

/** Reads `10.0.0.0/8`, or a single address. */
export function parseRange(text: string): AddressRange {
  const family = isIP(text.split("/")[0] ?? "");
  if (family === 0) throw new Error("it is no address or range");
  return ipaddr.parseCIDR(text.includes("/") ? text : `${text}/${family === 4 ? 32 : 128}`);
}

/** Whether an IP address is an ordinary one of the internet, or lies in a range that the operator has allowed. */
export function isPermitted(text: string, allowed: readonly AddressRange[]): boolean {
  if (isIP(text) === 0 || text.includes("%")) return false;
  // By way of a URL, since the library takes the dotted form `::1.2.3.4` for a mapped address, and the system does not.
  const address = ipaddr.process(isIP(text) === 6 ? new URL(`http://[${text}]`).hostname.slice(1, -1) : text);
  const isIn = ([base, bits]: AddressRange): boolean => base.kind() === address.kind() && address.match(base, bits);
  if (allowed.some(isIn)) return true;
  return address.range() === "unicast" && (address.kind() === "ipv4" ? !isIn(WIRE_SERVER) : isIn(GLOBAL_UNICAST));
}
