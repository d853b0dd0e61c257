import { readDeploymentFile } from "../contract/deployment-file.ts";
import { CHG, type Currency, currencyOf, formatMoney, isChg, parseMoney } from "../domain/pricing/currency.ts";
import { type Client, getNetwork } from "../sdk/index.ts";
import { safe, warn } from "./terminal.ts";

export async function serversCurrency(client: Client): Promise<Currency> {
  return currencyOf((await getNetwork(client)).desk);
}

/** CHG if the file cannot be read. A command that needs the file says so itself. */
export function deploymentsCurrency(file: string): Currency {
  try {
    return currencyOf(readDeploymentFile(file).desk);
  } catch {
    return CHG;
  }
}

/** A number with no unit is CHG, so that a script pays the same once its network has a desk. A person is told so. */
export function readMoney(text: string, currency: Currency): { chg: bigint; unit: Currency } {
  const read = parseMoney(text, currency);
  const typed = safe(text.trim());
  if (!isChg(currency) && read.chg > 0n && /[\d.]$/.test(typed)) {
    const value = formatMoney(read.chg, currency);
    warn(
      `${typed} has no unit, so it is ${typed} CHG, or ${value}. If you mean ${currency.code}, write ${typed}${currency.code}.`,
    );
  }
  return read;
}
