import type { Sample, SignedData } from "../domain/metering/charger-message.ts";
import { type Fields, fields, integer, list, present, text } from "./lenient.ts";

/** A timestamp is copied to each of its samples, so a long one would multiply the size of a message. */
const MAX_TIMESTAMP_LENGTH = 64;

/** Flattens a list of meter values. The versions differ only in how a sample holds its value and signed record. */
export function readSamples(
  meterValues: unknown,
  readValue: (sampled: Fields) => Pick<Sample, "value" | "signed">,
): Sample[] {
  return list(meterValues).flatMap((meterValue) => {
    const timestamp = text(text(meterValue.timestamp)?.slice(0, MAX_TIMESTAMP_LENGTH));
    return list(meterValue.sampledValue ?? meterValue.sampledValues ?? meterValue).flatMap((sampled) => {
      const { value, signed } = readValue(sampled);
      if (value === undefined && !signed) return [];
      const unitOfMeasure = fields(sampled.unitOfMeasure);
      return present({
        timestamp,
        value,
        measurand: text(sampled.measurand),
        unit: text(unitOfMeasure.unit) ?? text(sampled.unit) ?? text(sampled.unitOfMeasure),
        multiplier: integer(unitOfMeasure.multiplier ?? sampled.multiplier),
        phase: text(sampled.phase),
        context: text(sampled.context),
        location: text(sampled.location),
        signed,
      });
    });
  });
}

/** Reads a signed record that comes bare, in the object of OCPP 2.x, or in that object written as a JSON string. */
export function readSignedData(value: unknown): SignedData | undefined {
  const bare = text(value);
  const envelope = fields(bare?.startsWith("{") ? parseOrNothing(bare) : value);
  const data = text(envelope.signedMeterData) ?? text(envelope.signedMeterValue) ?? bare;
  return data === undefined ? undefined : present({ data, publicKey: text(envelope.publicKey) });
}

function parseOrNothing(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}
