/** Each quirk has the name of its acceptance case, if it has one. The number is the share of chargers that have it. */
const COMMON = {
  "repeated-start": 0.15,
  "repeated-stop": 0.15,
  "restamped-stop-beside-another": 0.2,
  "stale-foreign-stop": 0.1,
  "sample-after-stop": 0.15,
  "samples-count-from-zero": 0.1,
  "two-series": 0.08,
  "kwh-samples": 0.15,
  "per-phase-registers": 0.1,
  "stop-just-below-start": 0.2,
  "false-zero-baseline": 0.08,
  "clock-at-1970": 0.1,
  "local-time-without-zone": 0.15,
  "events-out-of-order": 0.15,
  "tag-in-other-case": 0.15,
  "extra-null-and-invented-fields": 0.15,
  "invalid-json": 0.1,
  "authorised-before-cable": 0.3,
  "long-wait-before-charging": 0.2,
  "suspended-while-charging": 0.06,
  "transaction-outlives-stop": 0.3,
  "meter-restarts-at-zero": 0.2,
  "silent-after-boot": 0.3,
  "queue-before-statuses": 0.5,
  "ignores-refusal": 0.3,
  "slow-to-stop": 0.3,
  "reports-power": 0.5,
  "ignores-questions": 0.3,
  "status-only-when-asked": 0.15,
  "no-samples-unless-asked": 0.1,
  "reboots-on-configuration": 0.08,
  "reboot-into-preparing": 0.4,
  "cable-after-charger-gave-up": 0.25,
  "start-rejected-until-replug": 0.1,
  "remote-stop-always-rejected": 0.1,
  "remote-stop-ignored": 0.1,
  "no-zero-limit": 0.5,
  "stops-when-unavailable": 0.4,
  "warning-on-connector-zero": 0.15,
};

const IN_16 = {
  "placeholder-transaction-id": 0.25,
  "closing-register-in-kwh": 0.08,
  "status-before-transaction": 0.4,
};

const IN_2 = {
  "unit-multiplier": 0.15,
  "token-in-a-later-event": 0.3,
  "id-reused-after-power-cut": 0.4,
  "twin-plugs": 0.3,
};

/** What becomes of a transaction when the power returns. */
const AFTER_POWER_CUT = [
  "stop-never-arrives",
  "stop-never-arrives",
  "resumes-after-power-cut",
  "resumes-after-power-cut",
  "register-lost-in-power-cut",
  "stops-after-power-cut",
];

export function drawQuirks(random, version) {
  const shares = Object.entries({ ...COMMON, ...(version === "1.6" ? IN_16 : IN_2) });
  const drawn = shares.filter(([, share]) => random.chance(share)).map(([name]) => name);
  const quirks = new Set([...drawn, random.pick(AFTER_POWER_CUT)]);
  // These are what their cases describe only together with others.
  if (quirks.has("closing-register-in-kwh")) quirks.add("kwh-samples").add("meter-restarts-at-zero");
  if (quirks.has("two-series")) quirks.add("samples-count-from-zero");
  if (version === "1.6" && quirks.has("restamped-stop-beside-another") && random.chance(0.6))
    quirks.add("placeholder-transaction-id").add("meter-restarts-at-zero");
  if (quirks.has("status-only-when-asked") || quirks.has("no-samples-unless-asked")) quirks.delete("ignores-questions");
  return quirks;
}

export function disobeysStops({ quirks }) {
  return quirks.has("remote-stop-always-rejected") || quirks.has("remote-stop-ignored");
}
