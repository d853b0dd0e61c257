import { execFile, execFileSync } from "node:child_process";
import { chownSync, globSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";
import pg from "pg";
import { freePort, serverProcess } from "./server-process.ts";

const folders = ["/usr/lib/postgresql/*/bin", ...(process.env.PATH ?? "").split(delimiter)];
const [initdb = ""] = folders.flatMap((folder) => globSync(join(folder, "initdb")));

/** For the `skip` option of a test. */
export const noPostgres = !initdb && "PostgreSQL is not installed";

/** PostgreSQL refuses to run as root. */
function account(): { uid?: number; gid?: number } {
  if (process.getuid?.() !== 0) return {};
  const id = (flag: string) => Number(execFileSync("id", [flag, "nobody"]));
  return { uid: id("-u"), gid: id("-g") };
}

/**
 * A throwaway server on a loopback port. `stop`, `start` and `restart` keep its port and data, and with `SIGQUIT` it
 * stops as in a crash. `close` removes it.
 */
export async function startPostgres() {
  const directory = mkdtempSync(join(tmpdir(), "chargecoin-postgres-"));
  const options = { ...account(), cwd: directory, env: { LC_ALL: "C" } };
  if (options.uid && options.gid) chownSync(directory, options.uid, options.gid);
  const setUp = ["-D", directory, "-U", "chargecoin", "--auth=trust", "--encoding=UTF8", "--no-sync"];
  await promisify(execFile)(initdb, setUp, options);

  const port = await freePort();
  const settings = ["listen_addresses=127.0.0.1", "unix_socket_directories=", "shared_buffers=32MB"];
  const server = serverProcess({
    command: join(dirname(initdb), "postgres"),
    args: ["-D", directory, "-p", String(port), ...settings.flatMap((setting) => ["-c", setting])],
    options,
    ready: /ready to accept connections/,
    stopSignal: "SIGINT",
  });
  await server.start();

  const urlOf = (name: string) => `postgres://chargecoin@127.0.0.1:${port}/${name}`;
  let databases = 0;
  return {
    ...server,
    port,
    url: urlOf("postgres"),
    /** Resolves with the URL of another, empty database. */
    async createDatabase(clauses = "") {
      const name = `test${++databases}`;
      const client = new pg.Client(urlOf("postgres"));
      await client.connect();
      await client.query(`create database ${name} ${clauses}`).finally(() => client.end());
      return urlOf(name);
    },
    close: () => server.stop("SIGQUIT").then(() => rmSync(directory, { recursive: true, force: true })),
  };
}
