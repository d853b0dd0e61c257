import { meter } from "../../backend/domain/metering/meter.ts";
import { FREE_TARIFF } from "../../backend/domain/pricing/tariff.ts";

// Builders of a session's messages. Times are seconds after the authorisation.

export const CHG = 10n ** 18n;
export const ZERO_MS = Date.parse("2026-06-10T10:00:00Z");
export const CONTEXT = {
  authorizedAtMs: ZERO_MS,
  ratedPowerW: 22_000,
  timeZone: "Europe/Berlin",
  tariff: { ...FREE_TARIFF, perKwh: CHG },
};

export const ms = (seconds) => ZERO_MS + seconds * 1000;
export const iso = (seconds) => new Date(ms(seconds)).toISOString();
export const watts = (value, more = {}) => ({ value: String(value), measurand: "Power.Active.Import", ...more });
export const wh = (value, more = {}) => ({ value: String(value), ...more });

function toSamples(values, timestamp) {
  return [values].flat().map((value) => ({ timestamp, ...(typeof value === "object" ? value : wh(value)) }));
}

export function start(at, register, more = {}) {
  const registerWh = String(register);
  return { kind: "start", token: "TAG", timestamp: iso(at), registerWh, samples: [], receivedAtMs: ms(at), ...more };
}

export function stop(at, register, more = {}) {
  return { ...start(at, register), kind: "stop", token: undefined, transactionId: "7", ...more };
}

/** OCPP 1.6 meter values, whose timestamp is on each sample. */
export function sample(at, values, { timestamp = iso(at), ...more } = {}) {
  return { kind: "update", transactionId: "7", samples: toSamples(values, timestamp), receivedAtMs: ms(at), ...more };
}

/** An OCPP 1.6 status, which names no transaction. */
export function status(at, activity, more = {}) {
  return { kind: "update", timestamp: iso(at), activity, samples: [], receivedAtMs: ms(at), ...more };
}

/** An OCPP 2.x transaction event. */
export function event(kind, at, values = [], more = {}) {
  const token = kind === "start" ? "TAG" : undefined;
  return { ...sample(at, values), kind, token, timestamp: iso(at), ...more };
}

/** A 1.6 session from its registers, evenly spaced. The first is the start's and the last the stop's. */
export function session(registers, everySeconds = 600) {
  return registers.map((value, index) => {
    const build = index === 0 ? start : index === registers.length - 1 ? stop : sample;
    return build(index * everySeconds, value);
  });
}

/** The same, with no stop yet. */
export const running = (registers, everySeconds = 600) => session([...registers, 0], everySeconds).slice(0, -1);

/** The energy, followed by the codes of any doubts. */
export function verdict(messages, context = {}) {
  const { usage, doubts } = meter(messages, { ...CONTEXT, ...context });
  return [usage.energyWh, ...doubts.map(({ code }) => code)];
}
