import Database from "better-sqlite3";

/**
 * Takes a lock that the system frees however this process ends, which no file with a process id can promise.
 * Returns the function that frees it sooner, which must be kept, or nothing if another process still holds it.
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
