import { Command } from "commander";
import { addSendOptions, type CallOptions, type ContractCall, type Sender } from "./options.ts";
import type * as Values from "./values.ts";

/** A subcommand that is one call of the contract. */
export interface CallCommand<Flags> {
  /** The name, then its arguments. */
  usage: string;
  description: string;
  sender: Sender;
  call(read: typeof Values, words: string[], flags: Flags): ContractCall;
  /** What is printed once it is mined. */
  done: string;
}

export function callCommand<Flags>(spec: CallCommand<Flags>): Command {
  const [name, ...operands] = spec.usage.split(" ");
  const command = addSendOptions(new Command(name).description(spec.description));
  for (const operand of operands) command.argument(operand);
  if (spec.sender === "owner" || spec.sender === "pendingOwner") {
    command.option("--schedule", "propose it to the timelock that must make the call");
  }
  return command.action(async () => {
    const [values, { runCall }] = await Promise.all([import("./values.ts"), import("./run-call.ts")]);
    const { deploymentsCurrency } = await import("../money.ts");
    const options = command.opts<CallOptions & Flags>();
    const read: typeof Values = {
      ...values,
      amount: (text, label, bits) => values.amount(text, label, bits, deploymentsCurrency(options.deployment)),
    };
    await runCall({ ...spec, call: spec.call(read, command.args, options) }, options);
  });
}
