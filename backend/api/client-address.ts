import type { Request } from "express";
import ipaddr from "ipaddr.js";
import { forwardedHeader } from "../ocpp/login.ts";

/** The client's IP address. Behind a trusted proxy, it comes from `X-Forwarded-For`. */
export function clientAddress(request: Request, trustProxy: boolean): string {
  // Some proxies add the port.
  const claimed =
    trustProxy && forwardedHeader(request, "x-forwarded-for")?.replace(/^\[(.+)\](?::\d+)?$|^([\d.]+):\d+$/, "$1$2");
  const text = [claimed, request.socket.remoteAddress].find((each) => each && ipaddr.isValid(each));
  return text ? ipaddr.process(text).toString() : "unknown";
}

/** One IPv6 subscriber has a whole /64 to choose addresses from. */
export function subscriberOf(address: string): string {
  if (!ipaddr.IPv6.isValid(address)) return address;
  return `${ipaddr.IPv6.parse(address).parts.slice(0, 4).join(".")}/64`;
}
