import { zeroAddress } from "viem";
import { currencyOf } from "../../domain/pricing/currency.ts";
import { connect } from "../contract-call/connect.ts";
import type { ChainOptions } from "../contract-call/options.ts";
import * as read from "../contract-call/values.ts";
import { print, printJson, printRows } from "../terminal.ts";
import { tariffRows } from "./tariff.ts";

export async function showStation(id: string, options: ChainOptions & { json?: boolean }): Promise<void> {
  const key = read.station(id);
  const { client, at, desk } = await connect(options);
  const station = await client.readContract({ ...at, functionName: "getStation", args: [key] });
  const { owner, pendingOwner, ratedPowerW, tariffId, active, suspended } = station;
  if (owner === zeroAddress) throw new Error(`no station ${id} is admitted. Capitals count in an id`);
  const tariff = await client.readContract({ ...at, functionName: "getTariff", args: [tariffId] });
  if (options.json) return printJson({ id, key, ...station, tariff });

  print(`Station ${id}`);
  printRows([
    ["State", `${active ? "active" : "inactive"}${suspended ? ", SUSPENDED by the registrar" : ""}`],
    ["Owner", owner],
    ...(pendingOwner === zeroAddress ? [] : [["Offered to", `${pendingOwner}, not yet accepted`]]),
    ["Rated power", `${ratedPowerW / 1000} kW`],
    ["Tariff", String(tariffId)],
    ...tariffRows(tariff, currencyOf(desk)),
  ]);
}
