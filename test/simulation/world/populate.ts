import { keccak256, parseEther, stringToHex } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { stationKey } from "../../../backend/contract/ids.ts";
import { linkCard, request, signIn } from "../../../backend/sdk/index.ts";
import { devAccount } from "../../../backend/simulator/dev-keys.ts";
import { saveSettings } from "../../../backend/stations/settings.ts";
import { seededRandom } from "../../faults/random.ts";
import { Charger, ZONE } from "../charger/charger.ts";

export const chg = (amount) => parseEther(String(amount));
const VERSIONS = ["1.6", "2.0.1", "1.6", "2.1"];
const RATED_POWER_W = 22_000;
const TARIFFS = [
  { perKwh: 1 },
  { perMinute: 0.2, idlePerMinute: 0.2 },
  { perMinute: 0.3 },
  { perKwh: 0.8, idlePerMinute: 0.3, idleGraceSeconds: 120 },
  { startFee: 0.5, perKwh: 0.5, perMinute: 0.05, idlePerMinute: 0.1 },
];
const PRICE_LEVELS = [0.5, 1, 3];
/** Every fifth driver's deposit is so small that their sessions must share it. */
const DEPOSITS = { ample: { amount: 500_000, sessionCap: 12 }, small: { amount: 15, sessionCap: 12 } };

const accountOf = (name) => privateKeyToAccount(keccak256(stringToHex(name)));

/** Makes the tariffs, the owners with their stations and sites, and the drivers. */
export async function populate(world, { stations, drivers }) {
  const { server } = world;
  const random = seededRandom(world.seed, "population");
  for (const prices of TARIFFS) world.tariffs.push(await createTariffs(server, prices));
  world.owners = [accountOf("first owner"), accountOf("second owner")];
  for (const { address } of world.owners) await server.setEther(address, 100);

  for (let index = 0; index < stations; index++) {
    const charger = new Charger(world, `S${index}`, VERSIONS[index % VERSIONS.length]);
    const tariffs = random.pick(world.tariffs);
    const [owner] = world.owners;
    Object.assign(charger, { key: stationKey(charger.id), tariff: random.pick(tariffs), owner });
    const terms = [charger.key, owner.address, RATED_POWER_W, charger.tariff.id];
    await server.send(devAccount("registrar").address, "admitStation", ...terms);
    world.chargers.push(charger);
  }
  for (let index = 0; index < drivers; index++) world.drivers.push(await createDriver(server, index));
  await server.catchUp();
  for (const { id, password } of world.chargers)
    await saveSettings(server.network.app.services, id, { password, timeZone: ZONE.name });

  const owner = await signIn({ url: server.operator.url }, world.owners[0]);
  for (const charger of world.chargers) {
    if (!world.strikes("siteLimit", random, 0.12)) continue;
    charger.siteLimitW = random.pick([7000, 7000, 15_000]);
    const site = { name: charger.id, powerLimitW: charger.siteLimitW, stationIds: [charger.id] };
    await request(owner, "POST", "/api/owner/locations", site);
  }
}

/** One tariff at each level of price. */
async function createTariffs({ network }, { idleGraceSeconds = 0, ...prices }) {
  const tariffs = [];
  for (const level of PRICE_LEVELS) {
    const priceOf = (name) => chg(((prices[name] ?? 0) * level).toFixed(3));
    const tariff = {
      startFee: priceOf("startFee"),
      perKwh: priceOf("perKwh"),
      perMinute: priceOf("perMinute"),
      idlePerMinute: priceOf("idlePerMinute"),
      idleGraceSeconds,
      offPeakPerKwh: 0n,
      offPeakStartMinute: 0,
      offPeakEndMinute: 0,
      timeZone: "",
    };
    tariffs.push({ ...tariff, id: await network.chain.createTariff(network.deployment.contract, tariff) });
  }
  return tariffs;
}

async function createDriver(server, index) {
  const account = accountOf(`driver ${index}`);
  const hasSmallDeposit = index % 5 === 4;
  const { amount, sessionCap } = hasSmallDeposit ? DEPOSITS.small : DEPOSITS.ample;
  const driver = { name: `D${index}`, account, hasSmallDeposit, sessionCap: chg(sessionCap), topUps: 0 };
  await server.setEther(account.address, 100);
  await server.send(devAccount("treasury").address, "transfer", account.address, chg(amount + 100_000));
  await topUp(server, driver, chg(amount));

  const client = await signIn({ url: server.operator.url }, account);
  const digits = String(index).padStart(6, "0");
  const cards = ["A", "B", "C"].map((letter) => ({ token: `CA4D${digits}${letter}` }));
  for (const { token } of cards) await linkCard(client, { token, name: "Card" });
  const macAddress = `02AA00${digits}`;
  const vehicle = await request(client, "POST", "/api/customer/vehicles", { name: "Car", ports: [{ macAddress }] });
  return Object.assign(driver, { client, cards, car: { token: macAddress, id: vehicle.id } });
}

function topUp(server, driver, amount) {
  const { address } = driver.account;
  const nonce = 2n ** 40n + BigInt(driver.topUps++);
  const change = {
    driver: address,
    amount,
    sessionCap: driver.sessionCap,
    dailyCap: chg(500_000),
    deadline: 2 ** 32 - 1,
    nonce,
  };
  return server.send(address, "topUpDeposit", change, "0x");
}

export async function refillSmallDeposit(server, driver) {
  const { balance } = await server.read("getDeposit", driver.account.address);
  const missing = chg(DEPOSITS.small.amount) - balance;
  if (missing > 0n) await topUp(server, driver, missing);
}
