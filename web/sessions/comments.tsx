import type { ReactNode } from "react";
import type { CommentView } from "../../backend/api/schemas/comment.ts";
import { useTimes } from "../format/times.ts";

export function CommentList({ comments }: { comments: CommentView[] }): ReactNode {
  const { dateTime } = useTimes();
  if (comments.length === 0) return null;
  return (
    <ul className="stack" aria-label="Comments">
      {comments.map(({ id, staffName, text, at }) => (
        <li key={id} className="well">
          <p className="note breakable">
            {staffName ? `${staffName} (staff)` : "The owner"} · {dateTime(at)}
          </p>
          <p className="paragraphs">{text}</p>
        </li>
      ))}
    </ul>
  );
}
