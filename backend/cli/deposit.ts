import { setTimeout as sleep } from "node:timers/promises";
import { Command } from "commander";
import type { Currency } from "../domain/pricing/currency.ts";
import type { Client, DepositView } from "../sdk/index.ts";
import { addServerOptions, type ServerOptions, signInWith } from "./server-options.ts";
import { printJson, printRows, warn } from "./terminal.ts";

interface ChangeOptions extends ServerOptions {
  sessionCap?: string;
  dailyCap?: string;
}

const INDEX_POLL_MS = 200;
const INDEX_POLLS = 50;

const show = addServerOptions(new Command("show").description("show the deposit and its caps")).action(
  async (options: ServerOptions) => {
    const { serversCurrency } = await import("./money.ts");
    const { sdk, client } = await signInWith(options);
    const deposit = await sdk.getDeposit(client);
    if (options.json) printJson(deposit);
    else await printDeposit(deposit, await serversCurrency(client));
  },
);

function changeCommand(name: "add" | "withdraw", description: string, amountHelp: string): Command {
  const command = new Command(name)
    .description(description)
    .argument("<amount>", amountHelp)
    .option("--session-cap <amount>", "the most that one session may cost")
    .option("--daily-cap <amount>", "the most that may be settled in a UTC day");

  return addServerOptions(command).action(async (amountText: string, options: ChangeOptions) => {
    const sdk = await import("../sdk/index.ts");
    const { printPurchase, printStep } = await import("./session-output.ts");
    const { isChg, parseMoney } = await import("../domain/pricing/currency.ts");
    const { money } = await import("./format.ts");
    const { readMoney, serversCurrency } = await import("./money.ts");
    const currency = await serversCurrency({ url: options.url });
    const isAll = name === "withdraw" && amountText === "all";
    const [given, sessionCap, dailyCap] = [isAll ? undefined : amountText, options.sessionCap, options.dailyCap].map(
      (text) => (text === undefined ? undefined : readMoney(text, currency).chg),
    );
    const { client, signer } = await signInWith(options);
    const before = await sdk.getDeposit(client);
    if (name === "add" && !((sessionCap ?? BigInt(before.sessionCap)) && (dailyCap ?? BigInt(before.dailyCap)))) {
      throw new Error("a deposit needs --session-cap and --daily-cap, above zero: they limit what a card can spend");
    }

    const amount = given ?? BigInt(before.withdrawable);
    // The stablecoin is spent only if the amount was given in it.
    if (name === "add" && !isChg(parseMoney(amountText, currency).unit)) {
      const bought = await (await import("../sdk/desk.ts")).buyMissing(client, signer, amount);
      if (bought && !options.json) printPurchase(bought, currency);
    }
    const change = name === "add" ? sdk.topUpDeposit : sdk.withdrawDeposit;
    const transactionHash = await change(client, signer, { amount, sessionCap, dailyCap });
    if (!options.json) printStep(name === "add" ? "Deposited" : "Withdrawn", money(amount, currency), transactionHash);

    const deposit = await waitForChange(client, before);
    if (options.json) printJson({ ...deposit, transactionHash });
    else await printDeposit(deposit, currency);
  });
}

/** The server shows a change only when its block has been confirmed. */
async function waitForChange(client: Client, before: DepositView): Promise<DepositView> {
  const { getDeposit } = await import("../sdk/index.ts");
  for (let poll = 0; poll < INDEX_POLLS; poll++) {
    const deposit = await getDeposit(client);
    if ((["balance", "sessionCap", "dailyCap"] as const).some((part) => deposit[part] !== before[part])) return deposit;
    await sleep(INDEX_POLL_MS);
  }
  warn("The server shows no change yet. `chargecoin deposit show` will, once the transaction is confirmed.");
  return before;
}

async function printDeposit(deposit: DepositView, currency: Currency): Promise<void> {
  const { money } = await import("./format.ts");
  const pending = deposit.pendingWithdrawal;
  printRows([
    ["Deposit", money(deposit.balance, currency)],
    ["Cap per session", money(deposit.sessionCap, currency)],
    ["Cap per day", `${money(deposit.dailyCap, currency)}, of which ${money(deposit.spentToday, currency)} is spent`],
    ["Set aside", money(deposit.reserved, currency)],
    ["Withdrawable", money(deposit.withdrawable, currency)],
    ...(pending ? [["Leaving", `${money(pending.amount, currency)}, from ${pending.readyAt}`]] : []),
  ]);
}

export const depositCommand = new Command("deposit")
  .description("keep a deposit, from which your cards pay")
  .addCommand(show, { isDefault: true })
  .addCommand(changeCommand("add", "add to the deposit, or raise its caps", "how much; 0 changes only the caps"))
  .addCommand(changeCommand("withdraw", "take money out, or lower the caps", 'how much, or "all"'));
