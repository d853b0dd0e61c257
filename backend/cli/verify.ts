import { Command, Option } from "commander";
import type { Verification } from "../contract/receipts/verify-receipt.ts";
import { errorSummary } from "../platform/error-summary.ts";
import { paint, print, printJson, printRows } from "./terminal.ts";

/** A week of samples every ten seconds fits. */
const MAX_RECEIPT_MIB = 16;

export const verifyCommand = new Command("verify")
  .description("check a receipt against the chain, with no server")
  .argument("<receipt>", "the receipt's JSON file")
  .addOption(new Option("--rpc <url>", "a node of the receipt's chain").env("RPC_URL").makeOptionMandatory())
  .option("--contract <address>", "fail unless the receipt is from this contract")
  .option("--json", "print the verdict as JSON")
  .action(async (file: string, options: { rpc: string; contract?: string; json?: boolean }) => {
    const { verifyReceipt } = await import("../contract/receipts/verify-receipt.ts");
    const { createChainClient } = await import("../chain/client.ts");
    const { readTextFile } = await import("../platform/text-file.ts");
    const { parseAddress } = await import("./address-argument.ts");
    if (!/^https?:\/\//i.test(options.rpc)) throw new Error("--rpc must be a URL that begins with http:// or https://");
    const contract = options.contract === undefined ? undefined : parseAddress(options.contract, "--contract");
    const receipt = parseJson(readTextFile(file, "the receipt", MAX_RECEIPT_MIB));

    const verdict = await verifyReceipt(receipt, createChainClient(options.rpc), { contract }).catch((cause) => {
      throw new Error(`the node at --rpc did not answer, so nothing was checked: ${errorSummary(cause)}`, { cause });
    });
    if (options.json) printJson(verdict);
    else printVerdict(verdict);
    if (!verdict.valid) process.exitCode = 1;
  });

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new Error(`the receipt is not JSON: ${errorSummary(error)}`);
  }
}

function printVerdict({ valid, failures, proven, trusted }: Verification): void {
  print(valid ? paint("green", "The receipt is valid.") : paint("red", "The receipt is NOT valid."));
  for (const [title, findings] of Object.entries({ Failed: failures, Proven: proven, "Taken on trust": trusted })) {
    if (findings.length === 0) continue;
    print(`\n${paint("bold", title)}`);
    printRows(findings.map(({ code, detail }) => [code, detail]));
  }
}
