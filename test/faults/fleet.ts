import { keccak256, parseEther, stringToBytes } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { FREE_TARIFF } from "../../backend/domain/pricing/tariff.ts";
import { linkCard, request, signIn, stationKey, topUpDeposit } from "../../backend/sdk/index.ts";
import { connectVirtualCharger } from "../../backend/simulator/virtual-charger/index.ts";
import { startLine } from "./line.ts";
import { seededRandom } from "./random.ts";
import { insist, until } from "./wait.ts";

export const RATED_POWER_W = 350_000;
export const FIRST_BALANCE = parseEther("100000");
export const SESSION_CAP = parseEther("20");
const PASSWORD = "a password for the fleet";
const VERSIONS = ["1.6", "2.0.1", "2.1"];
const OWNERS = 3;

/** Prices that do not divide evenly, so that rounding shows. The off-peak window holds the whole run. */
function tariffs() {
  const minute = Math.floor(Date.now() / 60_000);
  const offPeak = { offPeakStartMinute: (minute - 60) % 1440, offPeakEndMinute: (minute + 720) % 1440 };
  return [
    { perKwh: parseEther("0.59") + 1n },
    { perMinute: parseEther("3.1") },
    { startFee: parseEther("0.25"), perKwh: parseEther("0.41"), perMinute: parseEther("0.7") },
    { perKwh: parseEther("0.8"), offPeakPerKwh: parseEther("0.33"), ...offPeak },
  ].map((parts) => ({ ...FREE_TARIFF, ...parts }));
}

/** Puts stations and wallets on the chain. Each driver uses one outlet at each of two stations. */
export async function registerFleet({ dev }, contract, seed, size) {
  const person = (name) => ({
    name,
    account: privateKeyToAccount(keccak256(stringToBytes(`${seed} ${name}`))),
    depositChanges: [],
  });
  const owners = Array.from({ length: OWNERS }, (_, index) => person(`owner ${index + 1}`));
  const drivers = Array.from({ length: size }, (_, index) => person(`driver ${index + 1}`));
  for (const { account } of drivers) await dev.give(contract, account.address, FIRST_BALANCE);
  const terms = [];
  for (const tariff of tariffs()) terms.push({ tariff, tariffId: await dev.createTariff(contract, tariff) });

  const stations = [];
  for (const [index, { tariff, tariffId }] of seededRandom(seed, "tariffs").deal(terms, size).entries()) {
    const [id, owner] = [`CP-${index + 1}`, owners[index % OWNERS]];
    await dev.admit(contract, { id, owner: owner.account.address, ratedPowerW: RATED_POWER_W, tariffId });
    stations.push({ id, key: stationKey(id), owner, tariff, version: VERSIONS[index % VERSIONS.length] });
  }
  const outlets = stations.flatMap((station, index) =>
    [1, 2].map((connectorId) => ({
      station,
      connectorId,
      name: `${station.id}/${connectorId}`,
      orders: [],
      driver: drivers[(index + connectorId) % size],
      card: `CA${String(index * 10 + connectorId).padStart(12, "0")}`,
    })),
  );
  return { owners, drivers, stations, outlets };
}

/** Does through the API what people do before a first charge. `defer` takes what must be closed. */
export async function connectFleet(
  { owners, drivers, stations, outlets },
  { api, operatorToken, chooseServer, defer },
) {
  for (const person of [...owners, ...drivers])
    person.token = (await insist(() => signIn(api(), person.account))).token;
  const deposit = { amount: FIRST_BALANCE / 2n, sessionCap: SESSION_CAP, dailyCap: FIRST_BALANCE };
  await Promise.all(
    drivers.map(async ({ token, account, depositChanges }) => {
      await insist(() => {
        depositChanges.push({ name: "DepositToppedUp", amount: deposit.amount });
        return topUpDeposit(api(token), account, deposit);
      });
      const read = () => insist(() => request(api(token), "GET", "/api/customer/deposit"));
      await until("a deposit is indexed", async () => (await read()).balance !== "0", 300);
    }),
  );
  for (const { driver, card } of outlets) await linkCard(api(driver.token), { token: card, name: card });

  for (const station of stations) {
    const { id, version } = station;
    await insist(() => request(api(operatorToken), "PATCH", `/api/owner/stations/${id}`, { password: PASSWORD }));
    station.line = await startLine(chooseServer);
    defer(station.line.close);
    station.charger = await connectVirtualCharger({
      id,
      version,
      url: `${station.line.url}/ocpp/${id}`,
      password: PASSWORD,
      connectors: 2,
      ratedPowerW: RATED_POWER_W,
      clock: { nowMs: () => Date.now() },
      initialRegisterWh: 1_000_000,
    });
    defer(station.charger.close);
  }
}
