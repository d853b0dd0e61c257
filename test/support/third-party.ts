import { linkCard, request, signIn, topUpDeposit } from "../../backend/sdk/index.ts";
import { devAccount } from "../../backend/simulator/dev-keys.ts";
import { chg } from "./network.ts";

/** A driver and an owner with one of everything, the people who must be kept from it, and what would give it away. */
export async function setScene(net) {
  const person = async (account) => ({ ...(await signIn(net.client, account)), account });
  const [charger, ownCharger] = [await net.charger(), await net.charger()];
  const [driver, owner] = [await person(await net.driver()), await person(charger.station.owner)];
  const [otherDriver, otherOwner] = [await person(await net.driver()), await person(ownCharger.station.owner)];

  async function charge(at, by, registersWh) {
    const paid = await net.pay(at, { driver: by.account });
    const transaction = await at.begin(paid.start, 10_000);
    for (const [index, wh] of registersWh.entries()) {
      await net.advance(1500);
      await (index < registersWh.length - 1 ? transaction.sample(wh) : transaction.end(wh));
    }
    return paid;
  }
  const settled = await net.reaches(await charge(charger, driver, [14_321]), "settled");
  const held = await net.reaches(await charge(charger, driver, [13_000, 0]), "held");
  const ownSession = await charge(ownCharger, otherDriver, [11_000]);
  await net.reaches(ownSession, "settled");
  const running = await net.pay(charger, { driver: driver.account });
  await charger.begin(running.start);
  const warning = { connectorId: 0, status: "Available", errorCode: "WeakSignal", info: "A private modem" };
  await charger.call("StatusNotification", warning);

  await topUpDeposit(driver, driver.account, { amount: chg(77.77), sessionCap: chg(55.55), dailyCap: chg(66.66) });
  const staff = {};
  for (const name of ["view", "operate", "invited", "removed"]) {
    const member = { ...(await person(await net.driver())), owner: owner.account.address };
    const path = `/api/owner/staff/${member.account.address}`;
    await request(owner, "PUT", path, { name: "A private clerk", role: name === "view" ? "view" : "operate" });
    if (name !== "invited") await request(member, "PUT", `/api/profile/employers/${member.owner}`);
    if (name === "removed") await request(owner, "DELETE", path);
    staff[name] = member;
  }
  for (const other of [otherDriver, otherOwner, staff.view, staff.operate]) {
    await net.network.give(other.account.address, chg(2));
    await topUpDeposit(other, other.account, { amount: chg(1), sessionCap: chg(1), dailyCap: chg(1) });
  }
  await request(driver, "PATCH", "/api/profile", { name: "A private name" });
  await request(owner, "PATCH", `/api/owner/stations/${charger.id}`, {
    name: "Third party's",
    loginName: "private-login",
  });
  const cards = [];
  for (const token of ["04AA0000000001", "04AA0000000002", "04AA0000000003"]) {
    cards.push(await linkCard(driver, { token, name: "Card" }));
  }
  const wanted = (stationId) => ({ stationId, name: "New", ratedPowerW: 11_000, timeZone: "UTC", tariff: {} });
  const admissions = [];
  for (const id of ["ASKED-1", "ASKED-2", "ASKED-3"]) {
    admissions.push(await request(owner, "POST", "/api/owner/admissions", wanted(id)));
  }

  return {
    driver,
    owner,
    staff,
    settled,
    held,
    running,
    cards,
    admissions,
    wanted,
    stationId: charger.id,
    freeStationId: ownCharger.id,
    operator: net.operator,
    registrar: await person(devAccount("registrar")),
    intruders: {
      "a stranger": net.client,
      "the bearer of another session's token": ownSession.bearer,
      "another driver": otherDriver,
      "another owner": otherOwner,
    },
    secrets: [
      ...[settled, held, running, ...cards, ...admissions].map(({ id }) => id),
      ...cards.map(({ token }) => token),
      ...[chg(77.77), chg(55.55), chg(4.321)].map(String),
      "A private name",
      "private-login",
      "A private clerk",
    ],
  };
}
