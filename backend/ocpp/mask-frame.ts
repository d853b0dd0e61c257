import { parseFrame } from "./frame.ts";
import { isSecretName } from "./secret-names.ts";

const HIDDEN = "[hidden]";
const MAX_DEPTH = 40;
/** A shorter value would match ordinary words in a reply. */
const MIN_REMEMBERED_LENGTH = 6;

const CARD =
  /(tag|token|rfid|uid|emaid|evccid|contractid|cardid|cardnumber|customeridentifier|macaddress|pspref)s?$|^vin$/i;
/** These name the driver's contract, or hold the card's id in an encoding. */
const OPAQUE =
  /^(\w*certificate(chain)?|iso15118CertificateHashData|ocspRe\w+|certificateStatusRequests|exiRe\w+|signedMeter(Data|Value))$/i;
/** The members that hold a value whose name is in another member. */
const VALUES = new Set(["value", "attributevalue", "actualvalue", "data"]);
const ASSIGNMENT = /\b([\w-]{2,40})(["']?\s?[=:]\s?)("[^"]*"|'[^']*'|[^\s&,;]+)/g;

type Rule = "hide" | "shorten" | undefined;

/**
 * A frame as the log may hold it. It goes by names, not by actions, so it also covers vendors' own fields.
 * @param maskedValues Each hidden value is added to it. Pass it again with this frame's reply, to hide them there too.
 */
export function maskFrame(raw: string, action: string | null, maskedValues: Set<string>): string {
  let frame: unknown;
  try {
    frame = parseFrame(raw);
  } catch {
    return skeleton(raw);
  }
  if (!Array.isArray(frame)) return skeleton(raw);
  const known = [...maskedValues].slice(0, 20);

  function mask(value: string | number, rule: Rule): string {
    const text = String(value);
    if (text.length >= MIN_REMEMBERED_LENGTH) maskedValues.add(text);
    return rule === "shorten" && text.length >= 8 ? `…${text.slice(-4)}` : text && HIDDEN;
  }

  function maskText(text: string, depth: number): string {
    // OCPP 1.6 carries a vendor's data, and Plug & Charge, as JSON within a string.
    if (/^\s*[[{]/.test(text)) {
      try {
        return JSON.stringify(walk(JSON.parse(text), undefined, undefined, depth + 1));
      } catch {}
    }
    if (/-----BEGIN |OCMF\|/.test(text)) return HIDDEN;
    const hideUrl = (url: string): string => {
      const at = url.lastIndexOf("@");
      if (at >= 0) mask(url.slice(3, at), "hide");
      return (at < 0 ? url : `://${HIDDEN}${url.slice(at)}`).replace(/\?.*/s, `?${HIDDEN}`);
    };
    return known
      .reduce((shown, secret) => shown.replaceAll(secret, HIDDEN), text)
      .replace(/^\s*\w+:\/\//.test(text) ? /:\/\/.*/s : /:\/\/\S+/g, hideUrl)
      .replace(ASSIGNMENT, (all, name: string, sign: string) => (ruleFor(name) ? name + sign + HIDDEN : all));
  }

  /** `rule` is for this value, and `named` for the values beneath a setting's name. */
  function walk(value: unknown, rule: Rule, named: Rule, depth: number): unknown {
    if (depth > MAX_DEPTH) return HIDDEN;
    if (typeof value === "string") return rule ? mask(value, rule) : maskText(value, depth);
    if (typeof value === "number") return rule ? mask(value, rule) : value;
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return value.map((item) => walk(item, rule, named, depth + 1));

    const object = value as Record<string, unknown>;
    const subject = subjectRule(object) ?? named;
    const members = Object.entries(object).map(([name, member]) => {
      if (OPAQUE.test(name) && typeof member !== "boolean") return [name, HIDDEN];
      // The audit log has a customer's report without its action.
      const isOfCustomer = action === "NotifyCustomerInformation" || ("requestId" in object && "seqNo" in object);
      const isPrivate = (name === "data" && isOfCustomer) || (name === "key" && "server" in object);
      const inherited = rule === "shorten" && name === "type" ? undefined : rule;
      const memberRule = isPrivate ? "hide" : VALUES.has(name.toLowerCase()) ? subject : ruleFor(name);
      return [name, walk(member, memberRule ?? inherited, subject, depth + 1)];
    });
    return Object.fromEntries(members);
  }

  return JSON.stringify(walk(frame, undefined, undefined, 0));
}

function ruleFor(name: string): Rule {
  return isSecretName(name) ? "hide" : CARD.test(name) ? "shorten" : undefined;
}

/** By the configuration key, the variable or the vendor's message that an object is about. */
function subjectRule({ key, name, variable, messageId, format }: Record<string, unknown>): Rule {
  if (typeof format === "string" && /signed/i.test(format)) return "hide";
  const names = [key, name, messageId, ...(typeof variable === "object" ? Object.values(variable ?? {}) : [variable])];
  const rules = names.flat().map((each) => (typeof each === "string" ? ruleFor(each.trim().slice(0, 100)) : undefined));
  return rules.includes("hide") ? "hide" : rules.find(Boolean);
}

/** In text that is not a frame, a secret could be anywhere. Its punctuation and member names still show what is wrong. */
function skeleton(raw: string): string {
  return raw.replace(/("[a-z]{1,40}"\s?:)|[^\s"[\]{},:]+/gi, (_all, name?: string) => name ?? "…");
}
