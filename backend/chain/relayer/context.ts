import type { Logger } from "pino";
import type { LocalAccount, PublicClient } from "viem";
import type { Deployment } from "../../contract/typed-data.ts";
import type { Clock } from "../../domain/time/clock.ts";
import type { OutboxItem } from "../../store/chain/outbox.ts";
import type { Store, Tx } from "../../store/store.ts";

export interface RelayerPolicy {
  /** The most that is ever offered for a unit of gas. */
  feeCeilingWei: bigint;
  /** How long a deposit session's settlement, which nobody waits for, may wait for others to share its transaction. */
  batchWaitMs: number;
  /** How long to wait before raising an unmined transaction's fee, or giving up on the receipt of a used nonce. */
  patienceMs: number;
}

export const DEFAULT_POLICY: RelayerPolicy = { feeCeilingWei: 500_000_000_000n, batchWaitMs: 0, patienceMs: 30_000 };

export interface RelayerContext {
  client: PublicClient;
  store: Store;
  clock: Clock;
  logger: Logger;
  deployment: Deployment;
  oracle: LocalAccount;
  /** The symbol of the coin that pays for gas. */
  coin: string;
  policy: RelayerPolicy;
  /** How often an idle server checks the chain. Without this, the gas status is always read at the full pace. */
  idlePollMs?: number;
  /** The queue, a transaction or the gas status may have changed. */
  onProgress?(): void;
  /** A transaction has been mined, and its events can be read. */
  onMined(): void;
  /** An item is done, or has failed for good. Runs in the transaction that records it. */
  onFinished(tx: Tx, item: OutboxItem): Promise<void>;
}
