import { type Command, InvalidArgumentError, Option } from "commander";
import { addKeyOption, type KeyOptions, loadAccount } from "./wallet.ts";

export const DEFAULT_PORT = 8080;
export const DEFAULT_URL = `http://127.0.0.1:${DEFAULT_PORT}`;

export interface ServerOptions extends KeyOptions {
  url: string;
  json?: boolean;
}

/** The options of every command that acts for a wallet at a ChargeCoin server. */
export function addServerOptions(command: Command): Command {
  const url = new Option("--url <url>", "the ChargeCoin server").env("CHARGECOIN_URL").default(DEFAULT_URL);
  return addKeyOption(command)
    .addOption(url.argParser(serverUrl))
    .option("--json", "print the result as JSON, with amounts in base units");
}

/** Also returns the SDK, which is loaded only once a command runs. */
export async function signInWith(options: ServerOptions) {
  const sdk = await import("../sdk/index.ts");
  const signer = await loadAccount(options);
  return { sdk, client: await sdk.signIn({ url: options.url }, signer), signer };
}

function serverUrl(text: string): string {
  const url = URL.parse(text);
  if (url?.protocol === "http:" || url?.protocol === "https:") return url.origin;
  throw new InvalidArgumentError("It must begin with http:// or https://.");
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}
