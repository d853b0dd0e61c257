import { MINUTE_MS } from "../../../backend/domain/time/units.ts";
import { request } from "../../../backend/sdk/index.ts";

/** What can strike a station, with its chance in any one minute. */
export const STATION_FAULTS = {
  powerCut: {
    chance: ({ hasPower }) => (hasPower ? 0.005 : 0),
    async strike(charger) {
      charger.note("the power is cut");
      await charger.cutPower(charger.world.nowMs + charger.random.pick([1, 3, 8, 20]) * MINUTE_MS);
    },
  },

  offline: {
    chance: (charger) => (charger.isOnline() ? 0.008 : 0),
    strike: (charger) => charger.world.dropLine(charger, charger.random.pick([0, 0, 2, 6, 12, 25])),
  },

  lateMessages: {
    chance: (charger) => (charger.isReachable() ? 0.004 : 0),
    strike(charger) {
      const minutes = charger.random.between(1, 4);
      charger.note(`its messages are delayed by ${minutes} min`);
      charger.until.delayMs = charger.world.nowMs + minutes * MINUTE_MS;
    },
  },

  tariffChange: {
    chance: (charger) => (charger.outlets.some(awaitsSchedule) ? 0 : charger.isOnline() ? 0.002 : 0.02),
    async strike(charger) {
      const { world, random, owner, key } = charger;
      const levels = world.tariffs.find((each) => each.includes(charger.tariff));
      const offered = random.chance(0.3) && !charger.outlets.some(isTapInDoubt) ? world.tariffs.flat() : levels;
      charger.tariff = random.pick(offered.filter((tariff) => tariff !== charger.tariff));
      charger.note(`the owner sets tariff ${charger.tariff.id}`);
      await world.server.send(owner.address, "setStationTariff", key, charger.tariff.id);
    },
  },

  ownerChange: {
    chance: ({ siteLimitW, world }) => (world.isHealthy() && !world.hasBackup && !siteLimitW ? 0.0005 : 0),
    async strike(charger) {
      const { world, owner, key } = charger;
      charger.owner = world.owners.find((each) => each !== owner);
      charger.note("the station is sold");
      await world.server.send(owner.address, "transferStation", key, charger.owner.address);
      await world.server.send(charger.owner.address, "acceptStation", key);
      await world.server.catchUp();
      // It takes no sessions until its buyer has replaced the password, here at the charger itself.
      await world.dropLine(charger, 0);
      charger.password = `the-password-of-minute-${world.minute}`;
      await request(world.server.operator, "PATCH", `/api/owner/stations/${charger.id}`, {
        password: charger.password,
      });
    },
  },

  limitChange: {
    chance: (charger) =>
      charger.isOnline() && charger.world.isHealthy() ? (charger.limitKw === undefined ? 0.003 : 0.12) : 0,
    async strike(charger) {
      charger.limitKw = charger.limitKw === undefined ? charger.random.pick([0, 3.5, 7]) : undefined;
      charger.limitChangedAtMs = charger.world.nowMs;
      await sendLimit(charger);
    },
  },
};

/** The owner sets or lifts the limit of the first connector. */
export function sendLimit(charger) {
  if (charger.limitKw === undefined) return command(charger, "clear-power-limit", { connectorId: 1 });
  return command(charger, "set-power-limit", { connectorId: 1, limit: charger.limitKw, unit: "kW" });
}

/** A schedule takes the price of the moment at which its charge begins. */
function awaitsSchedule({ expected }) {
  return expected?.way === "schedule" && !expected.isAllowed && expected.leftAtMs === undefined;
}

/** Between a tap that the server cannot know and its start, it can favour the driver only if one tariff is the lower. */
function isTapInDoubt({ charger, expected, permit, transaction, nowMs }) {
  const isWaiting = permit !== undefined || transaction?.namedAtMs === nowMs;
  return isWaiting && (expected?.isTapUnknown || charger.world.hasBackup);
}

function command({ world, id }, name, input) {
  return request(world.server.operator, "POST", `/api/owner/stations/${id}/commands/${name}`, input).catch((error) => {
    if (error.status !== 409) throw error;
  });
}
