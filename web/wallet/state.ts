import type { Address, Hex } from "viem";
import { stored, watched } from "../api/stored.ts";

export interface Wallet {
  address: Address;
  chainId: number;
  name: string;
}

export const connected = watched<Wallet | null>(null);

/** Whether an earlier visit left a wallet connected. Only then are the wallet libraries loaded unasked. */
export const wasConnected = stored("wasConnected", false);

/** The key of a demo persona. */
export const localKey = stored<{ name: string; privateKey: Hex } | null>("localKey", null);

/** Set while someone waits for the person to choose a wallet. */
export const choice = watched<{ resolve(wallet: Wallet): void; reject(error: Error): void } | null>(null);

/** Set while WalletConnect waits for a wallet. */
export const pairingUri = watched<string | null>(null);

/** Its message is written for the person. */
export class WalletError extends Error {
  readonly code: "dismissed" | "rejected" | "wrongNetwork" | "wrongAccount" | "failed";

  constructor(code: WalletError["code"], message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}
