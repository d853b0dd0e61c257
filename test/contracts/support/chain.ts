import { network } from "hardhat";

export const { ethers, networkHelpers, provider } = await network.create();

export const [treasury, owner, registrar, oracle, stationOwner, otherOwner, driver, otherDriver, stranger] =
  await ethers.getSigners();

export const HOUR = 3600;
export const DAY = 24 * HOUR;
/** Noon, UTC. Each test begins a little earlier, so that what it sends with no set time comes first. */
export const NOON = Date.UTC(2050, 0, 1, 12) / 1000;
export const MIDNIGHT = NOON + 12 * HOUR;

/** Sets the time of the next block. */
export const at = (seconds) => networkHelpers.time.setNextBlockTimestamp(seconds);

/** Mines the transactions that `senders` send, in that order, in one block. */
export async function inOneBlock(seconds, ...senders) {
  const sent = [];
  await provider.send("evm_setAutomine", [false]);
  try {
    for (const send of senders) sent.push(await send({ gasLimit: 2_000_000 }));
    await provider.send("evm_mine", [seconds]);
  } finally {
    await provider.send("evm_setAutomine", [true]);
  }
  for (const transaction of sent) await transaction.wait();
  return sent;
}
