import type { ReceivedMessage } from "../metering/charger-message.ts";
import { isRegister } from "../metering/samples.ts";
import { isNumbered, timestampOf } from "../metering/timeline.ts";
import type { Control } from "./control.ts";

/*
 * In OCPP 2.x a transaction may stay open after our stop, until the cable is pulled. The next start then goes on in the
 * same transaction, so we cut that in two at a register that stood still.
 */

/** Present once a transaction has obeyed its stop and stayed open. `reading` is its last since then, if there is one. */
export function findStandstill(
  messages: readonly ReceivedMessage[],
  { stop }: Control,
): { reading?: ReceivedMessage } | undefined {
  if (!stop) return undefined;
  const events = messages.filter(isNumbered).sort((a, b) => (a.sequenceNumber ?? 0) - (b.sequenceNumber ?? 0));
  const since = events.slice(events.findLastIndex(({ activity = "idle" }) => activity !== "idle") + 1);
  const idle = since.findIndex(({ activity, receivedAtMs }) => activity === "idle" && receivedAtMs >= stop.askedAtMs);
  return idle < 0 ? undefined : { reading: since.slice(idle).findLast(({ samples }) => samples.some(isRegister)) };
}

/** The stop that ends the earlier payer's part, and the start with which the new payer's begins. */
export function splitAt(
  event: ReceivedMessage,
  standstill: ReceivedMessage | undefined,
  connectorId: number,
): { stop: ReceivedMessage; start: ReceivedMessage } {
  const { transactionId, sequenceNumber, receivedAtMs } = event;
  const timestamp = timestampOf(event);
  const registers = standstill?.samples.filter(isRegister) ?? [];
  const opening = registers
    .filter((sample) => sample.timestamp === registers.at(-1)?.timestamp)
    .map(({ signed: _, context: __, ...sample }) => ({ ...sample, timestamp }));
  const samples = event.samples.some(isRegister)
    ? event.samples.map(({ context: _, ...sample }) => ({ ...sample, timestamp }))
    : opening;
  return {
    stop: { kind: "stop", transactionId, sequenceNumber, timestamp, receivedAtMs, samples: [], stopReason: "Remote" },
    start: { ...event, kind: "start", connectorId, timestamp, samples, isTakeOver: true },
  };
}
