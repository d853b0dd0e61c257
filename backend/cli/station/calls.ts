import type { Command } from "commander";
import { callCommand } from "../contract-call/command.ts";

export const stationCalls: Command[] = [
  callCommand<{ owner: string; ratedPower: string; tariff: string }>({
    usage: "admit <id>",
    description: "admit a station under its charger's OCPP identity (the registrar)",
    sender: "registrar",
    call: (read, [id], { owner, ratedPower, tariff }) => ({
      functionName: "admitStation",
      args: [
        read.station(id),
        read.address(owner, "--owner"),
        read.watts(ratedPower, "--rated-power"),
        read.tariffId(tariff, "--tariff"),
      ],
    }),
    done: "The station is admitted. Its owner goes on with: chargecoin station connect",
  })
    .requiredOption("--owner <address>", "who earns from it")
    .requiredOption("--rated-power <power>", "the most that one connector delivers, such as 22kW")
    .requiredOption("--tariff <tariff>", "a tariff's number, or fast or normal"),
  callCommand({
    usage: "set-rated-power <id> <power>",
    description: "correct the rated power, such as to 22kW (the registrar)",
    sender: "registrar",
    call: (read, [id, power]) => ({
      functionName: "setStationRatedPower",
      args: [read.station(id), read.watts(power, "the power")],
    }),
    done: "The rated power is set.",
  }),
  callCommand({
    usage: "suspend <id>",
    description: "bar a station from new sessions, whatever its owner sets (the registrar)",
    sender: "registrar",
    call: (read, [id]) => ({ functionName: "setStationSuspended", args: [read.station(id), true] }),
    done: "The station is suspended.",
  }),
  callCommand({
    usage: "unsuspend <id>",
    description: "lift a suspension (the registrar)",
    sender: "registrar",
    call: (read, [id]) => ({ functionName: "setStationSuspended", args: [read.station(id), false] }),
    done: "The suspension is lifted.",
  }),
  callCommand({
    usage: "set-tariff <id> <tariff>",
    description: "point a station to a tariff's number, or to fast or normal (its owner)",
    sender: "stationOwner",
    call: (read, [id, tariff]) => ({
      functionName: "setStationTariff",
      args: [read.station(id), read.tariffId(tariff, "the tariff")],
    }),
    done: "The tariff is set. Sessions that have begun keep the old one.",
  }),
  callCommand({
    usage: "deactivate <id>",
    description: "close a station to new sessions (its owner)",
    sender: "stationOwner",
    call: (read, [id]) => ({ functionName: "setStationActive", args: [read.station(id), false] }),
    done: "The station is inactive. Sessions that have begun go on.",
  }),
  callCommand({
    usage: "activate <id>",
    description: "open it again (its owner)",
    sender: "stationOwner",
    call: (read, [id]) => ({ functionName: "setStationActive", args: [read.station(id), true] }),
    done: "The station is active.",
  }),
  callCommand({
    usage: "transfer <id> <address>",
    description: 'offer a station to a new owner, or withdraw the offer with "none" (its owner)',
    sender: "stationOwner",
    call: (read, [id, to]) => ({
      functionName: "transferStation",
      args: [read.station(id), read.addressOrNone(to, "the new owner")],
    }),
    done: "The offer is changed. A new owner takes over with: chargecoin station accept",
  }),
  callCommand({
    usage: "accept <id>",
    description: "take over a station (the one it was offered to)",
    sender: "pendingStationOwner",
    call: (read, [id]) => ({ functionName: "acceptStation", args: [read.station(id)] }),
    done: "The station is yours. It takes no sessions until you replace its password: chargecoin station connect --new-password",
  }),
];
