import type { Selectable } from "kysely";
import type { Db, Tables } from "../schema.ts";

export type Comment = Selectable<Tables["sessionComments"]>;

/** The oldest first. */
export function findComments(db: Db, sessionId: string): Promise<Comment[]> {
  return db.selectFrom("sessionComments").selectAll().where("sessionId", "=", sessionId).orderBy("id").execute();
}

export function insertComment(db: Db, comment: Omit<Comment, "id">): Promise<Comment> {
  return db.insertInto("sessionComments").values(comment).returningAll().executeTakeFirstOrThrow();
}
