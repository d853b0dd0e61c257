import assert from "node:assert/strict";
import { chmodSync, existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { sql } from "kysely";
import { pino } from "pino";
import { joinMembers } from "../../backend/server/cluster/membership.ts";
import { setMeta } from "../../backend/store/meta.ts";
import { openStore } from "../../backend/store/store.ts";
import { noPostgres, startPostgres } from "../support/postgres.ts";
import { freePort, serverProcess } from "../support/server-process.ts";

const command = ["/usr/sbin/pgbouncer", "/usr/local/bin/pgbouncer", "/opt/homebrew/bin/pgbouncer"].find(existsSync);
const skip = noPostgres || (!command && "PgBouncer is not installed");

test("a node works through PgBouncer in session mode, and keeps its time-outs", { skip }, async (t) => {
  const [postgres, port] = [await startPostgres(), await freePort()];
  const folder = mkdtempSync(join(tmpdir(), "chargecoin-pgbouncer-"));
  chmodSync(folder, 0o755);
  const settings = `[databases]
postgres = host=127.0.0.1 port=${postgres.port} user=chargecoin
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = any
pool_mode = session
`;
  writeFileSync(join(folder, "pgbouncer.ini"), settings);
  // It refuses to run as root.
  const user = process.getuid() === 0 ? ["-u", "nobody"] : [];
  const bouncer = serverProcess({ command, args: [...user, join(folder, "pgbouncer.ini")], ready: /process up/ });
  t.after(() =>
    bouncer
      .stop()
      .then(postgres.close)
      .then(() => rmSync(folder, { recursive: true })),
  );
  await bouncer.start();

  const url = `postgres://chargecoin@127.0.0.1:${port}/postgres`;
  const store = await openStore(url);
  const members = await joinMembers(url, "one", pino({ level: "silent" }));
  try {
    await store.write(({ db }) => setMeta(db, "paused", true));
    const shown = sql`select current_setting('statement_timeout') a, current_setting('idle_in_transaction_session_timeout') b`;
    assert.deepEqual((await shown.execute(store.db)).rows, [{ a: "1min", b: "10s" }]);
    assert.equal(members.isLeader(), true);
    const direct = await openStore(`${postgres.url}?statement_timeout=600000`);
    assert.deepEqual((await shown.execute(direct.db).finally(direct.close)).rows, [{ a: "10min", b: "10s" }]);
  } finally {
    await Promise.all([members.close(), store.close()]);
  }
});
