import { nextTimeOfDayMs } from "../../backend/domain/time/wall-time.ts";
import { request, signIn, topUpDeposit } from "../../backend/sdk/index.ts";
import { chg, eventually } from "./network.ts";

export const timeZone = "Europe/Berlin";
export const OFF_PEAK = {
  perKwh: chg(0.4),
  offPeakPerKwh: chg(0.2),
  offPeakStartMinute: 22 * 60,
  offPeakEndMinute: 6 * 60,
  timeZone,
};

let ports = 0;

/** Shorthands for drivers with vehicles, and for the night that they charge in. */
export function smartCharging(net) {
  const { network } = net;
  const nextMs = (time) => nextTimeOfDayMs(time, timeZone, network.clock.nowMs());

  /** The chargers report first, as they would have while the time passed. */
  async function pass(seconds, chargers = []) {
    await network.clock.advance(seconds);
    await Promise.all(chargers.map((charger) => charger.tick()));
    await network.app.catchUp();
  }

  return {
    nextMs,
    pass,
    until: (time, chargers = []) => pass((nextMs(time) - network.clock.nowMs()) / 1000, chargers),

    async driver({ amount = 500, sessionCap = 25, dailyCap = 1000 } = {}) {
      const account = await net.driver();
      const client = await signIn(net.client, account);
      await topUpDeposit(client, account, {
        amount: chg(amount),
        sessionCap: chg(sessionCap),
        dailyCap: chg(dailyCap),
      });
      await network.app.catchUp();
      return Object.assign(client, { account });
    },

    /** Of 60 kWh and 11 kW, to be at 80% by 07:00. */
    async vehicle(driver, { smartCharging = {}, ...more } = {}) {
      const mac = `02AA0000${String(++ports).padStart(4, "0")}`;
      const { id } = await request(driver, "POST", "/api/customer/vehicles", {
        name: `Van ${ports}`,
        batteryWh: 60_000,
        maxAcPowerW: 11_000,
        ports: [{ macAddress: mac }],
        ...more,
        smartCharging: {
          enabled: true,
          targetPercent: 80,
          minimumPercent: 0,
          readyBy: "07:00",
          timeZone,
          ...smartCharging,
        },
      });
      const call = (method, path = "", body = undefined) =>
        request(driver, method, `/api/customer/vehicles/${id}${path}`, body);
      let last;
      const vehicle = {
        id,
        mac,
        call,
        shows: (test) =>
          eventually(
            async () => {
              last = await call("GET", "/charging");
              return test(last) && last;
            },
            () => `${test}: ${JSON.stringify(last)} ${JSON.stringify(net.logs.slice(-3))}`,
          ),
        is: (state) => vehicle.shows((view) => view.state === state),
        async plugInto(charger, percent, { connectorId = 1, ...car } = {}) {
          const battery = { batteryWh: more.batteryWh ?? 60_000, stateOfChargePercent: percent };
          await charger.plugIn(connectorId, { powerW: 11_000, ...battery, staysWhenFull: true, ...car });
          if (!(await charger.tap(connectorId, mac))) throw new Error("the charger refused the vehicle");
        },
      };
      return vehicle;
    },
  };
}
