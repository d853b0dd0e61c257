import type { Fields } from "./list-fields.ts";

/** The differences that can break a client written for the pinned fields. */
export function* findBreakingChanges(pinned: Fields, present: Fields): Generator<string> {
  const isReply = (key: string): boolean => key.includes(" reply:");
  for (const [key, before] of pinned) {
    const now = present.get(key);
    if (!now) {
      yield `${key} is gone`;
      continue;
    }
    // A reply may gain a value of an enum, and an input any type.
    const isEnum = before.types.some((type) => type.startsWith('"')) || before.types.includes("object");
    const gained = now.types.filter((type) => !before.types.includes(type) && !(isEnum && type.startsWith('"')));
    for (const type of before.types) if (!now.types.includes(type)) yield `${key} can no longer be ${type}`;
    if (isReply(key) && gained.length > 0) yield `${key} can now be ${gained.join(" or ")}`;
    if (isReply(key) && now.isOptional && !before.isOptional) yield `${key} can now be missing`;
    if (!isReply(key) && before.isOptional && !now.isOptional) yield `${key} is now required`;
  }

  // The routes, objects and variants that clients already send.
  const known = new Set(pinned.keys().flatMap((key) => [key, parentOf(key), key.split(" ", 2).join(" ")]));
  for (const [key, { isOptional }] of present) {
    if (pinned.has(key) || isReply(key) || isOptional) continue;
    // A route may gain a body whose fields are all optional, since no body is read as `{}`.
    if (!/( body|\[\])$/.test(key) && known.has(parentOf(key))) yield `${key} is new and required`;
  }
}

/** The object that holds a field. For a parameter, or a field at the top of a body, that is its route. */
function parentOf(key: string): string {
  return key.replace(/(?: (?:path|query|body))?\.[^. ]*$/, "");
}
