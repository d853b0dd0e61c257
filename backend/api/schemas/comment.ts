import { z } from "zod";
import { MAX_COMMENTS } from "../../sessions/lifecycle/comments.ts";
import type { Comment } from "../../store/sessions/comments.ts";
import { addressText, iso, timeText } from "./common.ts";

export const commentSchema = z.object({
  id: z.int(),
  author: addressText,
  staffName: z.string().nullable().meta({ description: "Null if the owner wrote it" }),
  text: z.string(),
  at: timeText,
});

export const commentList = z.object({ items: z.array(commentSchema).max(MAX_COMMENTS) });

export type CommentView = z.input<typeof commentSchema>;

export function commentView({ id, author, staffName, text, atMs }: Comment): CommentView {
  return { id, author, staffName, text, at: iso(atMs) };
}
