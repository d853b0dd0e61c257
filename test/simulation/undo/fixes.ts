const ATTRIBUTION = "domain/sessions/attribution.ts";
const LOSS = "domain/metering/loss.ts";
const TRIMMING = ["sessions/lifecycle/conclude.ts", 'session.funding === "deposit" ? trimUsage'];
const POWER_CUT_IS_BILLED = ["domain/metering/spans.ts", "unseenTimes(messages), ", "[], "];

/**
 * Unfair bills that the product once made, each with the patches that bring it back.
 * A patch is a file in `backend/`, a text that it holds exactly once, and what replaces that.
 */
export const UNDONE_FIXES = {
  "a schedule spends beyond its limit": [[...TRIMMING, "session.cardId ? trimUsage"]],
  "a session takes another's part of a deposit": [
    [...TRIMMING, 'session.funding === "deposit" && !session.cardId ? trimUsage'],
  ],
  "a lost stop runs on into the next driver's status": [
    [LOSS, "messages: messages.filter(isEvidence), loss, goneAtMs: gone?.atMs", "messages, loss"],
    POWER_CUT_IS_BILLED,
  ],
  "a reused transaction id joins the earlier session": [
    [ATTRIBUTION, "named && contradicts(", "false && contradicts("],
    [ATTRIBUTION, "!reusesId(message, known.named)", "true"],
  ],
  "a repeated stop ends the neighbour's session": [[ATTRIBUTION, "(ended ?? fit)", "fit"]],
  "a power cut, or the wait for the cable, is billed": [
    POWER_CUT_IS_BILLED,
    [
      "domain/metering/durations.ts",
      'isBelied || state === "charging"',
      'isBelied || state === "charging" || state === "vacant"',
    ],
  ],
  "a stranger charges on an order that was called off": [
    [
      "domain/sessions/control.ts",
      "stop && PERSONS.includes(stop.reason) ? stop.askedAtMs : laterCallOffAtMs",
      "undefined",
    ],
  ],
  "a stop in kWh is read as Wh": [
    ["domain/metering/meter.ts", "inKwh = readEndsAsKwh(", "inKwh = undefined && readEndsAsKwh("],
  ],
  "a queued start pays a later price": [["sessions/cards/taps.ts", "...stillOpen, tariffId, ", "...stillOpen, "]],
  "a limit below 6 A is billed as the car's own pause": [
    ["domain/power/least-power.ts", "LEAST_AC_A = 6", "LEAST_AC_A = 1"],
  ],
  "a schedule starts a stranger's car": [
    ["vehicles/remote-start.ts", "if (seenAt && (", "if (false && ("],
    ["vehicles/remote-start.ts", "if (connector && (await isUsedByAnother(", "if (false && (await isUsedByAnother("],
  ],
  "after a restore, a session takes the next driver's charge": [
    ["domain/sessions/contradictions.ts", "ISSUED_NEARBY = 20_000_000", "ISSUED_NEARBY = 0"],
  ],
  "after a restore, a charge runs on unknown": [
    [ATTRIBUTION, "if (isNumbered(update)) return NEW_TRANSACTION", "if (isNumbered(update)) return NOTHING"],
    [ATTRIBUTION, "Number(transactionId) > 0 ? NEW_TRANSACTION : NOTHING", "NOTHING"],
  ],
  "a step of the server's clock changes the bill": [
    [
      "server/app.ts",
      "{ clock, chainNowMs, clockFault } = time",
      "{ clock, chainNowMs, clockFault } = { ...time, clock: options.clock }",
    ],
  ],
  "an outage cancels a start that was obeyed": [
    ["domain/sessions/next-step.ts", "START_AWAITED_MS = DAY_MS", "START_AWAITED_MS = 0"],
  ],
  "a full disk stops no charge": [
    ["sessions/lifecycle/timers.ts", "await stopDueCharges(", "false && stopDueCharges("],
    [
      "sessions/chargers/owner-stop.ts",
      ".catch(() => stopEach(",
      ".catch((error) => Promise.reject(error) ?? stopEach(",
    ],
  ],
  "cards are accepted while the oracle has no gas": [["sessions/cards/judge.ts", "!isUnderWay && (", "false && ("]],
  "a twin plug's status hides the charge from the owner's stop": [
    [LOSS, "plugId !== undefined && (message.plugId", "false && (message.plugId"],
    [LOSS, "isOld || isRetracted(each, messages)", "isOld"],
    ["sessions/chargers/owner-stop.ts", '!isLost(control.outlet) || status !== "held"', "!isLost(control.outlet)"],
  ],
};

export function patched(source, [file, fixed, replacement]) {
  const parts = source.split(fixed);
  if (parts.length !== 2) throw new Error(`backend/${file} holds "${fixed}" ${parts.length - 1} times, and not once`);
  return parts.join(replacement);
}
