import { type Address, concatHex, getAddress, type Hex, keccak256, numberToHex, stringToBytes } from "viem";

/** The `bytes32` under which the contract knows the station with this OCPP identity. */
export function stationKey(stationId: string): Hex {
  return keccak256(stringToBytes(stationId));
}

/** The contract's id for the session that a driver's order with this nonce opens. */
export function prepaidSessionKey(driver: Address, nonce: bigint): Hex {
  return sessionKey(driver, 0, nonce);
}

/** The contract's id for the deposit session to which the oracle gave this number. */
export function depositSessionKey(driver: Address, number: bigint): Hex {
  return sessionKey(driver, 1, number);
}

/** The driver, and the order's nonce or the deposit session's number. */
export function readSessionKey(key: Hex): { driver: Address; isDeposit: boolean; number: bigint } {
  return {
    driver: getAddress(key.slice(0, 42)),
    isDeposit: BigInt(`0x${key.slice(42, 50)}`) === 1n,
    number: BigInt(`0x${key.slice(50)}`),
  };
}

function sessionKey(driver: Address, kind: number, number: bigint): Hex {
  const parts = [driver, numberToHex(kind, { size: 4 }), numberToHex(number, { size: 8 })];
  return concatHex(parts).toLowerCase() as Hex;
}
