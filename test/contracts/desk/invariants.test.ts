import { expect } from "chai";
import { MaxUint256 } from "ethers";
import * as fc from "fast-check";
import { driver, networkHelpers, otherDriver, stranger } from "../support/chain.ts";
import { coin } from "../support/coin.ts";
import {
  deployDesk,
  describeDesk,
  dollar,
  expectBacked,
  frontRun,
  holdingsOf,
  issuer,
  openDesk,
  operator,
  signCashOut,
  signPurchase,
  usd,
} from "../support/desk.ts";

const WALLETS = [driver, otherDriver, stranger];
const ONE_CHG = 10n ** 18n;
const SHARES = 1_000_003n;

/** Each takes a share of what the wallet has, and must succeed unless that is too little to trade. */
function actionsAt(desk) {
  const isWorthSelling = async (wallet, chg) => (await desk.quoteCashOut(wallet, chg)).paidStablecoin > 0n;
  const permitOf = (wallet, chg) => signCashOut(wallet, chg, { spender: desk.target });
  return {
    buy: (wallet, { dollars }) => dollars > 0n && desk.connect(wallet).buy(dollars),
    buySigned: async (wallet, { dollars }) =>
      dollars > 0n && desk.buyWithAuthorization(...(await signPurchase(wallet, dollars, { to: desk.target }))),
    async cashOut(wallet, { chg }) {
      await coin.connect(wallet).approve(desk, chg);
      return (await isWorthSelling(wallet, chg)) && desk.connect(wallet).cashOut(chg);
    },
    async cashOutFrontRun(wallet, { chg }) {
      const permit = await permitOf(wallet, chg);
      if (chg % 2n === 0n) await frontRun(permit, desk.target);
      return (await isWorthSelling(wallet, chg)) && desk.cashOutWithPermit(permit);
    },
    passOn: (wallet, { chg }) => coin.connect(wallet).transfer(WALLETS[Number(chg % 3n)], chg),
    sendByMistake: (wallet, { chg }) => coin.connect(wallet).transfer(desk, chg / 100n),
    collectFees: () => desk.connect(operator).collectFees(operator),
  };
}

describeDesk(
  "the desk's invariants, over random calls",
  () => {
    const step = fc.tuple(fc.constantFrom(...Object.keys(actionsAt())), fc.nat(2), fc.bigInt(0n, SHARES));
    const run = fc.tuple(fc.bigInt(1n, usd(3)), fc.bigInt(0n, 300n), fc.array(step, { minLength: 15, maxLength: 15 }));

    it("stays backed, makes nobody richer, and lets everyone cash out in the end", async () => {
      const snapshot = await networkHelpers.takeSnapshot();
      const holds = async ([price, feeBps, steps]) => {
        await snapshot.restore();
        const desk = await deployDesk({ price, feeBps });
        await openDesk(desk);
        for (const wallet of WALLETS) await dollar.connect(wallet).approve(desk, MaxUint256);
        const worthOfAll = async () =>
          (await Promise.all(WALLETS.map(holdingsOf))).reduce(
            (sum, [chg, dollars]) => sum + chg * price + dollars * ONE_CHG,
            0n,
          );

        for (const [name, index, share] of steps) {
          const [before, [chg, dollars]] = [await worthOfAll(), await holdingsOf(WALLETS[index])];
          // At the lowest prices the desk would be sold out.
          const spent = (dollars * share) / SHARES < price * 10n ** 6n ? (dollars * share) / SHARES : price;
          await actionsAt(desk)[name](WALLETS[index], { chg: (chg * share) / SHARES, dollars: spent });
          await expectBacked(desk, price);
          expect(await worthOfAll(), "what the wallets are worth").to.be.at.most(before);
        }

        await desk.connect(operator).collectFees(operator);
        for (const wallet of WALLETS) await actionsAt(desk).cashOut(wallet, { chg: await coin.balanceOf(wallet) });
        await expectBacked(desk, price);
        let dollars = 0n;
        for (const holder of [...WALLETS, desk, operator, issuer]) dollars += await dollar.balanceOf(holder);
        expect(dollars, "the dollars that are accounted for").to.equal(await dollar.totalSupply());
      };
      await fc.assert(fc.asyncProperty(run, holds), { seed: 11, numRuns: 12 });
    }).timeout(300_000);
  },
  { isOpen: false },
);
