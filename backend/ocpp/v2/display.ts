import { choice, type Fields, fields, integer, list, present, text } from "../lenient.ts";
import { newRequestId } from "../reports.ts";
import type { Call, DisplayMessage } from "../requests.ts";

const PRIORITIES = { normal: "NormalCycle", front: "InFront", always: "AlwaysFront" } as const;
const STATES = { idle: "Idle", charging: "Charging", faulted: "Faulted", unavailable: "Unavailable" } as const;

export function setDisplayMessage({ id, text: content, priority, state, from, to }: DisplayMessage): Call {
  const message = {
    id,
    priority: PRIORITIES[priority],
    state: state && STATES[state],
    startDateTime: from,
    endDateTime: to,
    // More displays take ASCII than UTF-8.
    message: { format: /^[ -~\n]*$/.test(content) ? "ASCII" : "UTF8", content },
  };
  return { action: "SetDisplayMessage", payload: { message } };
}

export function clearDisplayMessage(id: number): Call {
  return { action: "ClearDisplayMessage", payload: { id } };
}

export function getDisplayMessages(): Call {
  const requestId = newRequestId();
  return { action: "GetDisplayMessages", payload: { requestId }, reportId: requestId };
}

export function readDisplayMessages(report: Fields[]): DisplayMessage[] {
  return report
    .flatMap((part) => list(part.messageInfo))
    .map((info) =>
      present({
        id: integer(info.id) ?? 0,
        text: text(fields(info.message).content) ?? "",
        priority: keyOfValue(info.priority, PRIORITIES) ?? "normal",
        state: keyOfValue(info.state, STATES),
        from: text(info.startDateTime),
        to: text(info.endDateTime),
      }),
    );
}

function keyOfValue<Key extends string>(value: unknown, table: Record<Key, string>): Key | undefined {
  const keys = Object.keys(table) as Key[];
  return choice(value, Object.fromEntries(keys.map((key) => [table[key].toLowerCase(), key])));
}
