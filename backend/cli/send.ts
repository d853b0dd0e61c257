import { callCommand } from "./contract-call/command.ts";

export const sendCommand = callCommand({
  usage: "send <address> <amount>",
  description: "send CHG from the key's wallet, which pays the gas",
  sender: "anyone",
  call: (read, [to, amount]) => ({
    functionName: "transfer",
    args: [read.address(to, "the recipient"), read.amount(amount, "the amount", 96)],
  }),
  done: "Sent.",
});
