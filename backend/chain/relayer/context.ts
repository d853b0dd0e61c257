import type { Logger } from "pino";
import type { LocalAccount, PublicClient } from "viem";
import type { Deployment } from "../../contract/typed-data.ts";
import type { OutboxItem } from "../../store/outbox.ts";
import type { Store, Tx } from "../../store/store.ts";

export interface RelayerContext {
  client: PublicClient;
  store: Store;
  logger: Logger;
  deployment: Deployment;
  oracle: LocalAccount;
  /** A transaction has been mined, and its events can be read. */
  onMined(): void;
  /** An item is done, or has failed for good. Runs in the transaction that records it. */
  onFinished(tx: Tx, item: OutboxItem): Promise<void>;
}
