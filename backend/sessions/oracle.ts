import type { Logger } from "pino";
import type { Address, PublicClient } from "viem";
import type { Deployment } from "../contract/typed-data.ts";
import type { Currency } from "../domain/pricing/currency.ts";
import type { PresentedCard } from "../domain/sessions/card.ts";
import type { SessionEventType } from "../domain/sessions/event-types.ts";
import type { Session } from "../domain/sessions/session.ts";
import type { Clock } from "../domain/time/clock.ts";
import type { Chargers } from "../ocpp/events.ts";
import type { Changes } from "../store/changes.ts";
import type { Store, Tx } from "../store/store.ts";
import type { Contacts } from "./chargers/contacts.ts";
import type { Tallies } from "./messages/tallies.ts";
import type { Backlogs } from "./unstored/backlog.ts";

/** What the rules of this folder depend on. */
export interface Oracle {
  store: Store;
  clock: Clock;
  /** A time that the chain has reached. It decides what has expired. */
  chainNowMs(): number;
  logger: Logger;
  client: PublicClient;
  deployment: Deployment;
  /** What people and chargers are shown money in. */
  currency: Currency;
  /** The address of the oracle's key. */
  address: Address;
  /** This process, among those that share the database. */
  nodeId: string;
  chargers: Chargers;
  contacts: Contacts;
  tallies: Tallies;
  changes: Changes;
  /** What the database would not take. */
  backlogs: Backlogs;
  /** Tells webhooks and the plug-in, in the transaction of the change. */
  emitSessionEvent(tx: Tx, type: SessionEventType, session: Session): Promise<void>;
  /** The plug-in's say. It may take seconds, so never ask inside a write. */
  allowsCard?(card: PresentedCard): Promise<boolean>;
  /** The outbox has something new. */
  wakeRelayer(): void;
  /** A session has fallen due. */
  wakeTimers(): void;
  /** The factories through which we create a driver's smart wallet. */
  walletFactories: Address[];
  /** The least claim or deposit whose gas we pay, in base units. */
  minRelayedClaim: bigint;
  /** How many of a wallet's orders a day may end with no energy before we stop paying for its starts. */
  maxAbandonedStarts: number;
}
