const HIDDEN = "[hidden]";
const MAX_DEPTH = 12;
const MAX_LENGTH = 16_000;

/** Cards' ids are among them, as one can be copied onto another card. */
const SECRET_NAME = /passw|secret|credential|(authorization|private|api)_?key|(token|idTag|pin|signature)s?$/i;
/** Where a charger's setting is named, beside a field that holds its value. */
const SETTING_NAME = /^(key|name|variable)$/;
const SETTING_VALUE = /value$/i;

/** JSON for the audit log: without secrets, and of a bounded size. */
export function maskedJson(value: unknown, maxLength = MAX_LENGTH): string | null {
  if (value === undefined) return null;
  const text = JSON.stringify(mask(value, 0));
  return text.length > maxLength ? JSON.stringify({ shortened: text.slice(0, maxLength).toWellFormed() }) : text;
}

/** Keeps of each URL where it points, as its login, path and query can each be a key. */
export function maskText(text: string): string {
  return text
    .replace(/chg_api_[\w-]+|-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----[^-]*/g, HIDDEN)
    .replace(/:\/\/\S+/g, (rest) => {
      const [, host, tail = ""] = /^([^/?#]*)(.*)$/.exec(rest.slice(Math.max(3, rest.lastIndexOf("@") + 1))) ?? [];
      return `://${rest.includes("@") ? `${HIDDEN}@` : ""}${host}${tail.length > 1 ? `/${HIDDEN}` : tail}`;
    });
}

function mask(value: unknown, depth: number): unknown {
  if (typeof value === "string") return maskText(value);
  if (typeof value === "bigint") return String(value);
  if (typeof value !== "object" || value === null) return value;
  if (depth === MAX_DEPTH) return HIDDEN;
  if (Array.isArray(value)) return value.map((item) => mask(item, depth + 1));

  const fields = Object.entries(value);
  const isSecretSetting = fields.some(([name, item]) => SETTING_NAME.test(name) && namesSecret(item));
  const isSecret = (name: string, item: unknown): boolean =>
    (item ?? false) !== false &&
    item !== true &&
    (SECRET_NAME.test(name) || (isSecretSetting && SETTING_VALUE.test(name)));
  return Object.fromEntries(
    fields.map(([name, item]) => [name, isSecret(name, item) ? HIDDEN : mask(item, depth + 1)]),
  );
}

function namesSecret(setting: unknown): boolean {
  const name = typeof setting === "object" && setting !== null && "name" in setting ? setting.name : setting;
  return typeof name === "string" && SECRET_NAME.test(name);
}
