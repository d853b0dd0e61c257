import { Command, Option } from "commander";
import { addChainOptions, addSendOptions, type ChainOptions } from "../contract-call/options.ts";
import { addServerOptions } from "../server-options.ts";
import { stationCalls } from "./calls.ts";
import type { ConnectOptions } from "./connect.ts";
import type { TariffOptions } from "./tariff.ts";

const show = addChainOptions(new Command("show").argument("<id>"))
  .description("show a station's owner, state and tariff, as the chain has them")
  .option("--json", "print JSON, with amounts in base units")
  .action(async (id: string, options: ChainOptions) => (await import("./show.ts")).showStation(id, options));

const createTariff = addSendOptions(new Command("create-tariff"))
  .description("store a tariff for good, and show what it would charge (anyone)")
  .option("--preview", "only show what it would charge")
  .optionsGroup("Prices, as CHG or such as 0.35EUR (a missing one is 0):")
  .option("--start-fee <price>", "for each session")
  .option("--per-kwh <price>", "for energy")
  .option("--per-minute <price>", "for time spent charging")
  .option("--idle-per-minute <price>", "for time plugged in and not charging")
  .option("--idle-grace <time>", "idle time that is free, such as 15m")
  .option("--off-peak <window>", "a daily window, such as 22:00-06:00")
  .option("--off-peak-per-kwh <price>", "for energy in that window")
  .option("--time-zone <zone>", "of that window, such as Europe/Berlin")
  .action(async (options: TariffOptions) => (await import("./tariff.ts")).createTariff(options));

const connect = addServerOptions(new Command("connect").argument("<id>"))
  .description("set up an admitted station on the server, and print what its charger needs (its owner)")
  .option("--name <text>", "what drivers see")
  .option("--time-zone <zone>", "of the charger's clock, such as Europe/Berlin (at first: UTC)")
  .addOption(new Option("--new-password", "replace the password with a random one").conflicts("passwordFile"))
  .option("--password-file <file>", "a file with a password of your choice")
  .option("--login-name <name>", "if the charger logs in under another name than its id")
  .addOption(new Option("--security-profile <number>", "OCPP's (at first: 1)").choices(["1", "2", "3"]))
  .option("--certificate-fingerprint <sha256>", "pins the charger's certificate, for profile 3")
  .option("--assume-ocpp16", "if the charger names no subprotocol")
  .action(async (id: string, options: ConnectOptions) => (await import("./connect.ts")).connectStation(id, options));

export const stationCommand = new Command("station").description("admit, price, connect and hand over stations");
for (const command of [show, createTariff, connect, ...stationCalls]) stationCommand.addCommand(command);
