import { expect } from "chai";
import { id, parseEther } from "ethers";
import { PRESETS } from "../../../backend/domain/pricing/tariff.ts";
import * as chain from "./chain.ts";

const { ethers, networkHelpers, treasury, owner, registrar, oracle } = chain;

export const chg = (amount) => parseEther(String(amount));

export const FAST = PRESETS.fast.id;
export const NORMAL = PRESETS.normal.id;
/** `stationOwner`'s, at 1 CHG a minute. */
export const STATION = id("station");
/** `otherOwner`'s, at 3 CHG a minute. */
export const OTHER_STATION = id("other station");
export const UNKNOWN_STATION = id("unknown station");
export const RATED_POWER_W = 100_000;

const emptyChain = await networkHelpers.takeSnapshot();
let snapshot;

/** Starts the chain again from the present artifact, at the same address. The mutation run calls it for each mutant. */
export async function deployCoin() {
  await emptyChain.restore();
  const deployed = await ethers.deployContract("ChargeCoin", [treasury, owner]);
  await deployed.connect(owner).setOracle(oracle);
  await deployed.connect(owner).setRegistrar(registrar);
  await deployed.connect(registrar).admitStation(STATION, chain.stationOwner, RATED_POWER_W, NORMAL);
  await deployed.connect(registrar).admitStation(OTHER_STATION, chain.otherOwner, RATED_POWER_W, FAST);
  await deployed.transfer(chain.driver, chg(1000));
  await deployed.transfer(chain.otherDriver, chg(1000));
  await deployed.fundRewardPool(chg(1000));
  await networkHelpers.time.increaseTo(chain.NOON - 1000);
  snapshot = await networkHelpers.takeSnapshot();
  return deployed;
}

/** Connected to the treasury, which has no role. Each driver and the pool hold 1,000 CHG. */
export const coin = await deployCoin();
export const ESCROW = await coin.getAddress();

/** A suite whose every test starts from the deployment above, and must leave it solvent. */
export function describeCoin(title, tests) {
  describe(title, () => {
    beforeEach(() => snapshot.restore());
    afterEach(() => expectSolvent(coin, coin));
    tests();
  });
}

/** The escrow holds exactly what it owes to everyone whom its events have ever named. */
export async function expectSolvent(escrow, token) {
  const sessions = new Set();
  const accounts = new Set();
  for (const { eventName, args } of await escrow.queryFilter("*")) {
    if (eventName === "SessionStarted") sessions.add(args.sessionId);
    if (eventName === "DepositToppedUp") accounts.add(args.driver);
    if (eventName === "SessionSettled") accounts.add(args.driver).add(args.stationOwner);
  }
  let owed = (await escrow.getRewardPool()).balance;
  for (const session of sessions) owed += (await escrow.getSession(session)).prepayment;
  for (const account of accounts) {
    const { earnings, rewards } = await escrow.claimable(account);
    owed += earnings + rewards + (await escrow.getDeposit(account)).balance;
  }
  expect(await token.balanceOf(escrow), "the escrow's balance, against what it owes").to.equal(owed);
}
