import pg from "pg";
import type { Logger } from "pino";
import { startLoop } from "../../platform/loop.ts";

/*
 * Each node keeps one connection to PostgreSQL under its own name, and the one that holds a lock on it leads.
 * The server ends that connection, and so the lock, when the node dies or stops responding.
 */

export type Membership = Awaited<ReturnType<typeof joinMembers>>;
const HEARTBEAT_MS = 1000;
const SILENCE_MS = 10_000;
/** The key of an advisory lock, which holds within one database. */
const LEAD_LOCK = 0x43_48_47_02;
const NAME = "chargecoin node ";

const REGISTER = "select set_config('application_name', $1, false), set_config('idle_session_timeout', $2, false)";
const HEARTBEAT = `
  select case when $1 then true else pg_try_advisory_lock($2) end as "leads",
    array(select substr(application_name, length($3) + 1) from pg_stat_activity
      where datname = current_database() and starts_with(application_name, $3) order by 1) as "nodes"`;

/** Resolves after the first election. */
export async function joinMembers(url: string, nodeId: string, logger: Logger) {
  let client: pg.Client | undefined;
  let seen: { leads: boolean; nodes: string[]; atMs: number } | undefined;
  // A node that wakes from a freeze must not act on what it knew before.
  const current = (): typeof seen => (seen && performance.now() - seen.atMs < SILENCE_MS ? seen : undefined);

  async function leave(): Promise<void> {
    const left = client;
    [client, seen] = [undefined, undefined];
    await left?.end();
  }

  async function connect(): Promise<pg.Client> {
    client = new pg.Client({ connectionString: url, connectionTimeoutMillis: SILENCE_MS, query_timeout: SILENCE_MS });
    // The next heartbeat fails with it, and connects anew.
    client.on("error", () => {
      seen = undefined;
    });
    await client.connect();
    await client.query(REGISTER, [NAME + nodeId, SILENCE_MS]);
    return client;
  }

  async function heartbeat(): Promise<boolean> {
    const [led, atMs] = [seen?.leads ?? false, performance.now()];
    try {
      const { rows } = await (client ?? (await connect())).query(HEARTBEAT, [led, LEAD_LOCK, NAME]);
      seen = { ...rows[0], atMs };
    } catch (error) {
      await leave();
      throw error;
    }
    if (seen?.leads && !led) logger.info({ nodeId }, "this node now relays and indexes");
    return false;
  }

  const loop = startLoop({ name: "the leader election", intervalMs: HEARTBEAT_MS, logger, step: heartbeat });
  await loop.run();
  return {
    isLeader: () => current()?.leads ?? false,
    /** Empty while this node cannot see them. */
    liveNodes: () => current()?.nodes ?? [],
    close: () => loop.stop().then(leave),
  };
}
