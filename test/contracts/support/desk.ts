import { expect } from "chai";
import { id, MaxUint256, parseUnits, Signature } from "ethers";
import { CIRCLE_DOMAIN, circleAbi, deployCircleToken } from "../../../scripts/circle-token.ts";
import { DAY, driver, ethers, NOON, otherOwner, stranger, treasury } from "./chain.ts";
import { coin, describeCoin } from "./coin.ts";

export const usd = (amount) => parseUnits(String(amount), 6);
export const [issuer, operator] = [treasury, otherOwner];
export const PRICE = usd(0.1);
export const FEE_BPS = 200n;
export const DEADLINE = NOON + DAY;
/** Of the two drivers' 1,000 CHG each, and the pool's. */
export const FIRST_BACKING = usd(300);

/** Set anew before each test of `describeDesk`. */
export let dollar;
export let desk;

export function deployDesk({ stablecoin = dollar, price = PRICE, feeBps = FEE_BPS, to = operator } = {}) {
  return ethers.deployContract("ChargeDesk", [coin, stablecoin, price, feeBps, to]);
}

/** The treasury puts in all its CHG, and backs the rest. */
export async function openDesk(closed, stablecoin = dollar) {
  for (const token of [coin, stablecoin]) await token.approve(closed, MaxUint256);
  return closed.open(await coin.balanceOf(treasury), MaxUint256);
}

/** A suite on Circle's token, with a desk that must stay backed if it is open. `driver` and `stranger` hold 100 dollars. */
export function describeDesk(title, tests, { isOpen = true } = {}) {
  describeCoin(title, () => {
    beforeEach(async () => {
      const send = async (transaction) => (await (await issuer.sendTransaction(transaction)).wait()).contractAddress;
      dollar = new ethers.Contract(await deployCircleToken(issuer.address, send), circleAbi, issuer);
      await dollar.mint(issuer, usd(10_000));
      for (const wallet of [driver, stranger]) await dollar.mint(wallet, usd(100));
      desk = await deployDesk();
      if (isOpen) await openDesk(desk);
    });
    afterEach(async () => (await desk.isOpen()) && expectBacked(desk));
    tests();
  });
}

/** By the tokens' own figures, and not by the desk's. */
export async function expectBacked(opened, price = PRICE) {
  const outside = (await coin.totalSupply()) - (await coin.balanceOf(opened));
  expect((await dollar.balanceOf(opened)) * 10n ** 18n, "the backing").to.be.at.least(outside * price);
}

/** CHG, and dollars. */
export const holdingsOf = (wallet) => Promise.all([coin.balanceOf(wallet), dollar.balanceOf(wallet)]);

async function domainOf(token, name, version) {
  return { name, version, chainId: (await ethers.provider.getNetwork()).chainId, verifyingContract: token.target };
}

const fields = (text) => text.split(",").map((field) => ({ type: field.split(" ")[0], name: field.split(" ")[1] }));
let authorizations = 0;

/** The arguments of `buyWithAuthorization`. */
export async function signPurchase(wallet, value, { to = desk.target, from = wallet.address } = {}) {
  const authorization = { from, value, validAfter: 0, validBefore: DEADLINE, nonce: id(String(++authorizations)) };
  const types = {
    ReceiveWithAuthorization: fields(
      "address from,address to,uint256 value,uint256 validAfter,uint256 validBefore,bytes32 nonce",
    ),
  };
  const domain = await domainOf(dollar, CIRCLE_DOMAIN.name, CIRCLE_DOMAIN.version);
  return [authorization, await wallet.signTypedData(domain, types, { ...authorization, to })];
}

/** The argument of `cashOutWithPermit`. */
export async function signCashOut(wallet, value, { spender = desk.target, owner = wallet.address } = {}) {
  const permit = { owner, value, deadline: DEADLINE };
  const types = { Permit: fields("address owner,address spender,uint256 value,uint256 nonce,uint256 deadline") };
  const message = { ...permit, spender, nonce: await coin.nonces(owner) };
  const { v, r, s } = Signature.from(
    await wallet.signTypedData(await domainOf(coin, "Charge Coin", "1"), types, message),
  );
  return { ...permit, v, r, s };
}

/** Passes a permit straight to the token, as a front-runner can. */
export function frontRun({ owner, value, deadline, v, r, s }, spender = desk.target) {
  return coin.connect(stranger).permit(owner, spender, value, deadline, v, r, s);
}

export function expectDeskError(transaction, name, ...values) {
  return expect(transaction)
    .to.be.revertedWithCustomError(desk, name)
    .withArgs(...values);
}
