import { answerBoot } from "../common-answers.ts";
import { fields } from "../lenient.ts";
import type { Handler } from "../protocol.ts";

export const bootNotification: Handler = (payload, context) => {
  const { vendorName, model, serialNumber, firmwareVersion } = fields(payload.chargingStation);
  return answerBoot({ vendor: vendorName, model, serialNumber, firmwareVersion }, context);
};
