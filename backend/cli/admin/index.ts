import { Command } from "commander";
import { callCommand } from "../contract-call/command.ts";
import { addChainOptions, addSendOptions, type ChainOptions, type SendOptions } from "../contract-call/options.ts";
import type { StatusOptions } from "./status.ts";

const status = addChainOptions(new Command("status"))
  .description("show the roles, rewards and solvency. Fails if the contract or its desk is not solvent")
  .option("--json", "print JSON, with amounts in base units")
  .option("--solvency", "check the solvency even if the history takes long to read")
  .action(async (options: StatusOptions) => (await import("./status.ts")).showStatus(options));

const timelock = new Command("timelock")
  .description("follow up the calls that were proposed with --schedule")
  .addCommand(
    addChainOptions(new Command("list"))
      .description("show the operations that are waiting")
      .action(async (options: ChainOptions) => (await import("./timelock.ts")).listOperations(options)),
  )
  .addCommand(
    addSendOptions(new Command("execute").argument("<operation>", "its id"))
      .description("carry out an operation whose delay has passed")
      .action(async (id: string, options: SendOptions) => (await import("./timelock.ts")).execute(id, options)),
  )
  .addCommand(
    addSendOptions(new Command("cancel").argument("<operation>", "its id"))
      .description("drop a waiting operation (a proposer)")
      .action(async (id: string, options: SendOptions) => (await import("./timelock.ts")).cancel(id, options)),
  );

const calls = [
  callCommand({
    usage: "set-oracle <address>",
    description: 'replace the oracle, or remove it with "none"',
    sender: "owner",
    call: (read, [oracle]) => ({ functionName: "setOracle", args: [read.addressOrNone(oracle, "the oracle")] }),
    done: "The oracle is set. The server settles only while it has that key.",
  }),
  callCommand({
    usage: "set-registrar <address>",
    description: 'replace the registrar, or remove it with "none"',
    sender: "owner",
    call: (read, [who]) => ({ functionName: "setRegistrar", args: [read.addressOrNone(who, "the registrar")] }),
    done: "The registrar is set.",
  }),
  callCommand({
    usage: "pause",
    description: "stop transfers and new sessions. Settlements, refunds, withdrawals and claims go on",
    sender: "owner",
    call: () => ({ functionName: "pause" }),
    done: "The contract is paused.",
  }),
  callCommand({
    usage: "unpause",
    description: "end a pause",
    sender: "owner",
    call: () => ({ functionName: "unpause" }),
    done: "The contract is running.",
  }),
  callCommand<{ driver: string; station: string }>({
    usage: "set-reward-rates",
    description: "set the rewards of sessions that start from now on",
    sender: "owner",
    call: (read, _words, { driver, station }) => ({
      functionName: "setRewardRates",
      args: [read.basisPoints(driver, "--driver"), read.basisPoints(station, "--station")],
    }),
    done: "The reward rates are set.",
  })
    .requiredOption("--driver <percent>", "the driver's, such as 2%")
    .requiredOption("--station <percent>", "the station's, such as 3%"),
  callCommand({
    usage: "set-daily-budget <amount>",
    description: "set the most that the reward pool pays in one UTC day",
    sender: "owner",
    call: (read, [chg]) => ({ functionName: "setDailyRewardBudget", args: [read.amount(chg, "the budget", 80)] }),
    done: "The daily budget is set.",
  }),
  callCommand({
    usage: "fund-pool <amount>",
    description: "move CHG into the reward pool, for good (anyone)",
    sender: "anyone",
    call: (read, [chg]) => ({ functionName: "fundRewardPool", args: [read.amount(chg, "the funding", 96)] }),
    done: "The pool is funded.",
  }),
  callCommand({
    usage: "rescue <token> <recipient>",
    description: "send on all of another ERC-20 token that reached the contract by mistake",
    sender: "owner",
    call: (read, [token, to]) => ({
      functionName: "rescueERC20",
      args: [read.address(token, "the token"), read.address(to, "the recipient")],
    }),
    done: "The tokens are sent.",
  }),
  callCommand({
    usage: "transfer-ownership <address>",
    description: 'offer the contract to a new owner, or withdraw the offer with "none"',
    sender: "owner",
    call: (read, [to]) => ({ functionName: "transferOwnership", args: [read.addressOrNone(to, "the new owner")] }),
    done: "The offer is changed. A new owner takes over with: chargecoin admin accept-ownership",
  }),
  callCommand({
    usage: "accept-ownership",
    description: "take over the contract (the one it was offered to)",
    sender: "pendingOwner",
    call: () => ({ functionName: "acceptOwnership" }),
    done: "The contract has its new owner.",
  }),
  callCommand({
    usage: "renounce-ownership",
    description: "leave the contract with no owner: nobody can ever again pause it or replace a stolen key",
    sender: "owner",
    call: () => ({ functionName: "renounceOwnership" }),
    done: "The contract has no owner.",
  }).requiredOption("--forever", "confirms that this cannot be undone"),
];

export const adminCommand = new Command("admin").description("look after the contract, as its owner");
for (const command of [status, ...calls, timelock]) adminCommand.addCommand(command);
