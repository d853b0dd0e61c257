import { Problem } from "../../platform/problem.ts";
import { type Comment, findComments, insertComment } from "../../store/sessions/comments.ts";
import type { Oracle } from "../oracle.ts";
import { getSession } from "./requests.ts";

export const MAX_COMMENTS = 20;

/** For the operator who decides a held session. Once that is done, a comment could change nothing. */
export function addComment({ store, clock, changes }: Oracle, comment: Omit<Comment, "id" | "atMs">): Promise<Comment> {
  return store.write(async ({ db, afterCommit }) => {
    const { id, status, owner } = await getSession(db, comment.sessionId);
    if (status !== "held") throw new Problem("conflict", "notHeld", `The session is ${status}, not held.`);
    if ((await findComments(db, id)).length >= MAX_COMMENTS)
      throw new Problem("conflict", "tooManyComments", `A session can have ${MAX_COMMENTS} comments.`);
    afterCommit(() => changes.publish({ type: "session", id, audience: [null, owner] }));
    return insertComment(db, { ...comment, atMs: clock.nowMs() });
  });
}
