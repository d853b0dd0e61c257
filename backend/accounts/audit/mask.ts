import { maskFrame } from "../../ocpp/mask-frame.ts";

const HIDDEN = "[hidden]";
const MAX_DEPTH = 12;
const MAX_LENGTH = 16_000;

/** JSON for the audit log: without secrets, and of a bounded size. */
export function maskedJson(value: unknown, maxLength = MAX_LENGTH): string | null {
  if (value === undefined) return null;
  // Commands carry the same fields as OCPP frames, so the message log's masking applies here too.
  const text = maskFrame(JSON.stringify([withTextMasked(value, 0)]), null, new Set()).slice(1, -1);
  return text.length > maxLength ? JSON.stringify({ shortened: text.slice(0, maxLength).toWellFormed() }) : text;
}

/** Hides API tokens, and all of a URL but its scheme and host: its login, path and query can each be a key. */
export function maskText(text: string): string {
  return text
    .replace(/chg_api_[\w-]+/g, (token) => `…${token.slice(-4)}`)
    .replace(/:\/\/\S+/g, (rest) => {
      const [, host, tail = ""] = /^([^/?#]*)(.*)$/.exec(rest.slice(Math.max(3, rest.lastIndexOf("@") + 1))) ?? [];
      return `://${rest.includes("@") ? `${HIDDEN}@` : ""}${host}${tail.length > 1 ? `/${HIDDEN}` : tail}`;
    });
}

function withTextMasked(value: unknown, depth: number): unknown {
  if (typeof value === "string" || typeof value === "bigint") return maskText(String(value));
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Uint8Array) return `a file of ${value.length} bytes`;
  if (depth === MAX_DEPTH) return HIDDEN;
  if (Array.isArray(value)) return value.map((item) => withTextMasked(item, depth + 1));
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, withTextMasked(item, depth + 1)]));
}
