import { type Address, type EncodeFunctionDataParameters, encodeFunctionData, zeroAddress } from "viem";
import { chargeCoinAbi as abi } from "../../contract/abi.generated.ts";
import { findTimelock, scheduleData } from "../../contract/timelock.ts";
import { refuseKnownKeys } from "../known-keys.ts";
import { print, warn } from "../terminal.ts";
import { type Connection, connect } from "./connect.ts";
import type { CallOptions, ContractCall, Sender } from "./options.ts";
import { simulate, submit } from "./submit.ts";
import { formatSeconds } from "./values.ts";

const ROLE_SETTERS = ["setOracle", "setRegistrar", "transferOwnership"];

const NO_HOLDER_ERRORS = {
  owner: "the contract has no owner",
  pendingOwner: "the contract has not been offered to anyone",
  registrar: "the contract has no registrar",
  stationOwner: "no station with this id is admitted",
  pendingStationOwner: "no station with this id has been offered to anyone",
} as const;

export async function runCall(
  { sender, call, done }: { sender: Sender; call: ContractCall; done: string },
  options: CallOptions,
): Promise<void> {
  const connection = await connect(options);
  const { client, chainId, at, desk } = connection;
  if (
    call.functionName === "transfer" &&
    desk &&
    [desk.address, desk.stablecoin.address].includes(call.args?.[0] as Address)
  )
    throw new Error("CHG that is sent there is lost. To sell it for the stablecoin, use: chargecoin cash-out");
  if (ROLE_SETTERS.includes(call.functionName)) refuseKnownKeys(chainId, [["the address", call.args?.[0] as Address]]);
  const data = encodeFunctionData({ abi, ...call } as EncodeFunctionDataParameters);
  const holder = sender === "anyone" ? undefined : await readHolder(connection, sender, call);
  const transaction = { to: at.address, data, likelySender: holder };

  const isOwners = sender === "owner" || sender === "pendingOwner";
  const timelock = isOwners && holder ? await findTimelock(client, holder) : undefined;
  if (!timelock) {
    if (options.schedule) throw new Error(`${holder} must make this call, and is no timelock. Leave out --schedule`);
    if (await submit(client, transaction, options)) print(done);
    return;
  }

  if (!options.schedule) throw new Error(`the timelock ${holder} must make this call. Add --schedule, as a proposer`);
  await simulate(client, timelock.address, transaction);
  const scheduling = await scheduleData(client, timelock, transaction);
  const receipt = await submit(client, { to: timelock.address, data: scheduling.data }, options);
  const next = `${formatSeconds(timelock.delaySeconds)}, run: chargecoin admin timelock execute ${scheduling.id}`;
  if (receipt) print(`Scheduled. In ${next}`);
  else warn(`Once it is mined, wait ${next}`);
}

async function readHolder(
  { client, at }: Connection,
  sender: Exclude<Sender, "anyone">,
  call: ContractCall,
): Promise<Address> {
  let holder: Address;
  if (sender === "stationOwner" || sender === "pendingStationOwner") {
    const args = [call.args?.[0] as `0x${string}`] as const;
    const station = await client.readContract({ ...at, functionName: "getStation", args });
    holder = sender === "stationOwner" ? station.owner : station.pendingOwner;
  } else {
    holder = await client.readContract({ ...at, functionName: sender });
  }
  if (holder === zeroAddress) throw new Error(NO_HOLDER_ERRORS[sender]);
  return holder;
}
