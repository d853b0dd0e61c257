import { chmodSync, closeSync, existsSync, fsyncSync, mkdirSync, openSync, renameSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { sql } from "kysely";
import { errorSummary } from "../platform/error-summary.ts";
import { withTempFolder } from "../platform/temp-folder.ts";
import { copyStore } from "../store/copy.ts";
import { getMeta, setMeta } from "../store/meta.ts";
import { openStore, type Store } from "../store/store.ts";

/** Chargers may still be running transactions that were numbered after the backup. */
const SKIPPED_SESSION_NUMBERS = 10_000_000;

/** Writes the whole database, as of one moment, to a new SQLite file. Servers may go on using it. */
export async function backUp(databaseUrl: string, file: string): Promise<void> {
  if (existsSync(file)) throw new Error(`${file} exists already, and a backup replaces nothing`);
  mkdirSync(dirname(file), { recursive: true });
  await withTempFolder(`${file}.partial-`, async (folder) => {
    const draft = join(folder, "backup.sqlite");
    await withStore("DATABASE_URL", databaseUrl, true, (source) => snapshot(source, draft));
    chmodSync(draft, 0o600);
    const descriptor = openSync(draft, "r+");
    fsyncSync(descriptor);
    closeSync(descriptor);
    renameSync(draft, file);
  });
}

/** Fills an empty database, of either kind, from a backup of this or an earlier release. The backup is only read. */
export function restore(file: string, databaseUrl: string): Promise<void> {
  return withTempFolder(join(tmpdir(), "chargecoin-restore-"), async (folder) => {
    const copy = join(folder, "backup.sqlite");
    await withStore(file, file, true, (backup) => snapshot(backup, copy));
    await withStore(file, copy, false, async (source) => {
      await source.write(async ({ db }) => {
        const last = await getMeta(db, "lastSessionNumber");
        if (last !== undefined) await setMeta(db, "lastSessionNumber", last + SKIPPED_SESSION_NUMBERS);
        await setMeta(db, "restoredAtMs", null);
      });
      await withStore("DATABASE_URL", databaseUrl, false, (target) => copyStore(source, target));
    });
  });
}

async function snapshot(source: Store, file: string): Promise<void> {
  const deployment = await getMeta(source.db, "deployment").catch((error: unknown) => {
    if (!/no such table|does not exist/.test(errorSummary(error))) throw error;
  });
  if (!deployment) throw new Error("it holds no data of a ChargeCoin server");
  if (source.kind === "sqlite") return void (await sql`vacuum into ${file}`.execute(source.db));
  await withStore("the backup", file, false, async (target) => {
    await copyStore(source, target);
    // One file with no log beside it, which can be read from a read-only folder.
    await sql`pragma journal_mode = delete`.execute(target.db);
  });
}

/** Puts `name` before an error's message, unless a nested call has already put its own there. */
async function withStore(
  name: string,
  url: string,
  readOnly: boolean,
  work: (store: Store) => Promise<void>,
): Promise<void> {
  try {
    const store = await openStore(url, { readOnly });
    await work(store).finally(store.close);
  } catch (cause) {
    throw cause instanceof StoreFailure ? cause : new StoreFailure(`${name}: ${errorSummary(cause)}`, { cause });
  }
}

class StoreFailure extends Error {}
