import type { Address } from "viem";

/** A station that has changed hands since is no longer archived. */
export function isArchived({ archivedBy, owner }: { archivedBy: Address | null; owner: Address }): boolean {
  return archivedBy === owner;
}
