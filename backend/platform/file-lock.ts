import Database from "better-sqlite3";

/**
 * Takes a lock that the operating system frees however this process ends, unlike a PID file.
 * Returns the function that unlocks, or undefined if another process holds the lock. Keep a reference to the function.
 */
export function lockFile(file: string, waitMs: number): (() => void) | undefined {
  const database = new Database(file, { timeout: waitMs });
  try {
    database.exec("PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE");
    return () => void database.close();
  } catch (error) {
    database.close();
    if ((error as { code?: string }).code === "SQLITE_BUSY") return undefined;
    throw error;
  }
}
