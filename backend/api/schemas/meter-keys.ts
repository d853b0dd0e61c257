import { z } from "zod";
import { OcmfError } from "../../domain/ocmf/error.ts";
import { readMeterKey } from "../../domain/ocmf/meter-key.ts";

const MAX_KEYS = 64;

const publicKey = z
  .string()
  .meta({ description: "SubjectPublicKeyInfo or the bare point, in hex, base64 or PEM" })
  .transform((text, context) => {
    try {
      return readMeterKey(text).hex;
    } catch (error) {
      if (!(error instanceof OcmfError)) throw error;
      context.addIssue(error.message);
      return z.NEVER;
    }
  });

const connectorId = z.uint32().min(1).optional().meta({ description: "Left out, the key is for all other connectors" });

export const meterKeysSchema = z
  .array(z.strictObject({ connectorId, publicKey }))
  .max(MAX_KEYS)
  .refine((keys) => new Set(keys.map((key) => key.connectorId)).size === keys.length, "must give a connector one key");
