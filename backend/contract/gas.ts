import { type Address, concat, type Hex, keccak256, numberToHex, type PublicClient, parseAbi, parseEther } from "viem";

/* What gas costs by the rules of the chain at hand. We ask, since they differ by chain and change with each fork. */

/** What a new storage slot costs before Amsterdam. EIP-8037 makes it several times as much. */
export const OSAKA_SLOT_GAS = 22_100n;

/** By default geth, and Polygon's node with it, refuses a transaction that could cost more than this. */
export const USUAL_FEE_CAP_WEI = parseEther("1");

/** The contracts that quote the fee for data on the OP Stack and on Scroll. Arbitrum has it in its estimates of gas. */
const DATA_FEE_ORACLES: Address[] = [
  "0x420000000000000000000000000000000000000F",
  "0x5300000000000000000000000000000000000002",
];
const DATA_FEE_ABI = parseAbi(["function getL1Fee(bytes data) view returns (uint256)"]);
/** What a transaction has beside its data, short of the signature, which the quote allows for. */
const ENVELOPE_BYTES = 64;

const MEASURED_SLOTS = 8;
const KEPT_MS = 3600_000;
const RETRY_MS = 60_000;

const slotGasOf = new WeakMap<PublicClient, { gas: bigint; untilMs: number }>();
const dataFeeOracleOf = new WeakMap<PublicClient, Address | null>();

/** The gas of a new storage slot, which is most of what our calls cost. Where the node will not say, the last known. */
export async function readSlotGas(client: PublicClient): Promise<bigint> {
  const known = slotGasOf.get(client) ?? { gas: OSAKA_SLOT_GAS, untilMs: 0 };
  if (performance.now() < known.untilMs) return known.gas;
  const measured = await measureSlotGas(client).catch(() => undefined);
  const gas = measured === undefined ? known.gas : measured > OSAKA_SLOT_GAS ? measured : OSAKA_SLOT_GAS;
  slotGasOf.set(client, { gas, untilMs: performance.now() + (measured === undefined ? RETRY_MS : KEPT_MS) });
  return gas;
}

/** Estimates two creations that differ only in how many slots they fill. */
async function measureSlotGas(client: PublicClient): Promise<bigint> {
  // PUSH1 1, PUSH1 slot, SSTORE
  const store = (slot: number): Hex => concat(["0x600160", numberToHex(slot, { size: 1 }), "0x55"]);
  const estimate = (slots: number): Promise<bigint> =>
    client.estimateGas({ data: concat(Array.from({ length: slots }, (_, slot) => store(slot))), prepare: false });
  const [one, more] = await Promise.all([estimate(1), estimate(1 + MEASURED_SLOTS)]);
  return (more - one) / BigInt(MEASURED_SLOTS);
}

/** The most that a rollup takes, beside the gas, for a transaction with this much data. Zero on any other chain. */
export async function readDataFee(client: PublicClient, bytes: number): Promise<bigint> {
  const address = await findDataFeeOracle(client);
  if (!address) return 0n;
  // The fee is for the compressed size, so the stand-in must not compress.
  const words = Array.from({ length: Math.ceil((bytes + ENVELOPE_BYTES) / 32) }, (_, index) =>
    keccak256(numberToHex(index)),
  );
  const feeWei = await client.readContract({
    address,
    abi: DATA_FEE_ABI,
    functionName: "getL1Fee",
    args: [concat(words)],
  });
  // Like the base fee, it may double before the transaction is mined.
  return 2n * feeWei;
}

async function findDataFeeOracle(client: PublicClient): Promise<Address | null> {
  if (!dataFeeOracleOf.has(client)) {
    const codes = await Promise.all(DATA_FEE_ORACLES.map((address) => client.getCode({ address })));
    dataFeeOracleOf.set(client, DATA_FEE_ORACLES.find((_, index) => codes[index]) ?? null);
  }
  return dataFeeOracleOf.get(client) ?? null;
}
