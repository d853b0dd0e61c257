import { answerBoot } from "../common-answers.ts";
import type { Handler } from "../protocol.ts";

export const bootNotification: Handler = (payload, context) =>
  answerBoot(
    {
      vendor: payload.chargePointVendor,
      model: payload.chargePointModel,
      serialNumber: payload.chargePointSerialNumber ?? payload.chargeBoxSerialNumber,
      firmwareVersion: payload.firmwareVersion,
    },
    context,
  );
